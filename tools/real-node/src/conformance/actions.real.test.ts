import { createClient } from '@connectrpc/connect';
import { assetIdOf, signAsValidator, swapCommitment } from '@gloam/crypto-wasm';
import { defaultGenesis, TEST_ACCOUNTS, TEST_VALIDATOR } from '@gloam/devnet';
import { parseAddress, toAmount } from '@gloam/protocol';
import { inPairOrder } from '@gloam/protocol/plan';
import { sha256 } from '@noble/hashes/sha2.js';
import { identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import { CommunityPoolService, DexService, GovernanceService, SimulationService } from '@penumbra-zone/protobuf';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { PositionState_PositionStateEnum } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import {
  ValidatorVoteBody,
  Vote_Vote,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { SwapRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { outcomeOf, startPair } from './test-support/pair.ts';
import { walletOn } from './test-support/wallet.ts';

const EPOCH = 20n;
const VOTING_BLOCKS = 10n;
const [UM, GM] = ['upenumbra', 'ugm'].map(denom => new AssetId({ inner: assetIdOf(denom) }));
const identityKey = identityKeyFromBech32m(TEST_VALIDATOR.identityKey);

let pair, trader, validator;

beforeAll(async () => {
  const genesis = defaultGenesis({ epochDuration: Number(EPOCH) });
  genesis.governanceContent.governanceParams.proposalVotingBlocks = String(VOTING_BLOCKS);
  pair = await startPair(genesis);
  [trader, validator] = await Promise.all([TEST_ACCOUNTS[0], TEST_VALIDATOR].map(who => walletOn(pair.real.url, who)));
});

afterAll(() => pair?.stop());

const valueOf = (assetId, amount) => ({ assetId, amount: toAmount(amount) });
const query = (service, method, request) => node => createClient(service, node.transport)[method](request);

/** Commits on both nodes, and asserts that the block, its anchor and the transaction's events are the same. */
async function expectSameBlock(transaction) {
  const { hash, height } = await pair.commit(transaction);
  const { compactBlock } = await pair.expectSame(({ blocks }) => blocks.compactBlock({ height }));
  await pair.expectSame(({ sct }) => sct.anchorByHeight({ height }));
  const { real, devnet } = await pair.ask(({ tendermint }) => tendermint.getTx({ hash }));
  expect(devnet.message).toBe(real.message);
  const tagsOf = ({ txResult }) => txResult.tags.map(({ key, value }) => `${atob(key)}=${atob(value ?? '')}`);
  expect.soft(tagsOf(devnet)).toEqual(tagsOf(real));
  return { height, compactBlock };
}

describe('on the DEX, both nodes agree', () => {
  const [asset1, asset2] = inPairOrder(UM, GM) ? [UM, GM] : [GM, UM];
  const tradingPair = { asset1, asset2 };
  const direction = { start: UM, end: GM };
  let swapHeight;

  it('on a swap against a position that opens beside it', async () => {
    const position = {
      phi: { pair: tradingPair, component: { fee: 30, p: toAmount(7n), q: toAmount(11n) } },
      reserves: { r1: toAmount(3_000_001n), r2: toAmount(5_000_003n) },
      state: { state: PositionState_PositionStateEnum.OPENED },
      nonce: new Uint8Array(32).fill(1),
    };
    const request = { positionOpens: [{ position }], swaps: [{ value: valueOf(UM, 1_000_003n), targetAsset: GM }] };
    const { height, compactBlock } = await expectSameBlock(await trader.build(request));
    expect(compactBlock.swapOutputs).toHaveLength(1);
    swapHeight = height;
  });

  it.each([
    ['batchSwapOutputData', () => ({ height: swapHeight, tradingPair })],
    ['swapExecution', () => ({ height: swapHeight, tradingPair: direction })],
    ['swapExecutions', () => ({ endHeight: swapHeight })],
    ['liquidityPositions', () => ({ includeClosed: true })],
    ['liquidityPositionsByPrice', () => ({ tradingPair: direction })],
    ['spread', () => ({ tradingPair })],
  ])('on %s', async (method, request) => {
    expect(await pair.expectSame(query(DexService, method, request()))).not.toHaveProperty('error');
  });

  it('on a simulated trade that empties the position', async () => {
    await pair.expectSame(query(SimulationService, 'simulateTrade', { input: valueOf(UM, 10n ** 9n), output: GM }));
  });

  it("on the claim, whose outputs are rolled up, and on the position's close", async () => {
    const [{ swap, position }] = (await trader.holdings()).swaps;
    const { data } = await query(DexService, 'batchSwapOutputData', { height: swapHeight, tradingPair })(pair.real);
    const [{ id }] = await outcomeOf(() =>
      query(DexService, 'liquidityPositionsByPrice', { tradingPair: direction })(pair.real),
    );
    const positionId = { inner: Buffer.from(id.inner, 'base64') };
    const record = new SwapRecord({
      swap,
      position,
      outputData: data,
      swapCommitment: { inner: swapCommitment(swap) },
    });

    const claim = await trader.build({ swapClaims: [{ swapCommitment: record.swapCommitment }] }, { swaps: [record] });
    const { compactBlock } = await expectSameBlock(claim);
    expect(compactBlock.statePayloads.map(payload => 'rolledUp' in payload)).toEqual([true, true]);

    await expectSameBlock(await trader.build({ positionCloses: [{ positionId }] }));
    const closed = await pair.expectSame(query(DexService, 'liquidityPositionById', { positionId }));
    expect(closed.data.state.state).toBe('POSITION_STATE_ENUM_CLOSED');
  });
});

describe('both nodes', () => {
  it('refuse an undelegation whose epoch has ended', async () => {
    const tokens = valueOf({ inner: assetIdOf(`udelegation_${TEST_VALIDATOR.identityKey}`) }, 1_000_000n);
    // Planning as an epoch starts keeps the rate and the epoch that the planner reads together.
    await pair.reach(((await pair.realHeight()) / EPOCH + 1n) * EPOCH);
    const transaction = await validator.build({ undelegations: [{ value: tokens, rateData: { identityKey } }] });
    await pair.reach(((await pair.realHeight()) / EPOCH + 1n) * EPOCH + 1n);
    expect((await pair.expectSameRefusal(transaction.toBinary())).log).toMatch(/epoch/);
  });

  it('make a payment from the community pool that is listed by height but unknown by id', async () => {
    const value = valueOf(UM, 1234n);
    const fee = 1000n;
    const payment = new TransactionPlan({
      actions: [
        { action: { case: 'communityPoolSpend', value: { value: valueOf(UM, 1234n + fee) } } },
        { action: { case: 'communityPoolOutput', value: { value, address: parseAddress(TEST_ACCOUNTS[1].address) } } },
      ],
      transactionParameters: { chainId: defaultGenesis().chainId, fee: { amount: toAmount(fee) } },
    });
    const transactionPlan = { typeUrl: `/${TransactionPlan.typeName}`, value: payment.toBinary() };
    const proposal = { title: 'A grant', payload: { case: 'communityPoolSpend', value: { transactionPlan } } };
    const governanceKey = { gk: identityKey.ik };
    const body = new ValidatorVoteBody({ identityKey, governanceKey, vote: { vote: Vote_Vote.YES }, reason: {} });
    const authSig = { inner: await signAsValidator(TEST_VALIDATOR.phrase, body.toBinary()) };
    const actions = [
      { case: 'proposalSubmit', value: { proposal, depositAmount: toAmount(10_000_000n) } },
      { case: 'validatorVote', value: { body, authSig } },
    ].map(action => new ActionPlan({ action }));

    const { height } = await expectSameBlock(await validator.build({}, { actions }));
    const blockHeight = height + VOTING_BLOCKS + 1n;
    await pair.reach(blockHeight);
    await pair.expectSame(({ blocks }) => blocks.compactBlockRange({ startHeight: height, endHeight: blockHeight }));
    await pair.expectSame(({ app }) => app.transactionsByHeight({ blockHeight }));
    const { transactions } = await pair.real.app.transactionsByHeight({ blockHeight });
    const hash = sha256(transactions[0].toBinary());
    expect(await pair.expectSame(({ tendermint }) => tendermint.getTx({ hash }))).toHaveProperty('error');

    await pair.expectSame(query(GovernanceService, 'proposalData', {}));
    await pair.expectSame(query(GovernanceService, 'proposalList', { inactive: true }));
    await pair.expectSame(query(GovernanceService, 'proposalRateData', {}));
    await pair.expectSame(query(GovernanceService, 'validatorVotes', {}));
    await pair.expectSame(query(GovernanceService, 'nextProposalId', {}));
    await pair.expectSame(query(CommunityPoolService, 'communityPoolAssetBalances', {}));
  });
});
