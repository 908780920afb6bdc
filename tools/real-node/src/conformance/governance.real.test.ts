// Gas is free here, so an action that moves no value needs no note and no proof.
import { fullViewingKeyOf, signAsValidator } from '@gloam/crypto-wasm';
import { defaultGenesis, DEVNET_CHAIN_ID, TEST_ACCOUNTS, TEST_VALIDATOR } from '@gloam/devnet';
import { createTree, toAmount } from '@gloam/protocol';
import { identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import {
  ValidatorVoteBody,
  Vote_Vote,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { Validator } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { proveAndSign } from '../relayer/prove.ts';
import { startPair } from './test-support/pair.ts';
import { walletOn } from './test-support/wallet.ts';

const VOTING_BLOCKS = 150n;
const DEPOSIT = toAmount(10_000_000n);
const first = { ...TEST_VALIDATOR, key: identityKeyFromBech32m(TEST_VALIDATOR.identityKey) };

let pair, wallet, second;

beforeAll(async () => {
  const genesis = defaultGenesis();
  genesis.governanceContent.governanceParams.proposalVotingBlocks = String(VOTING_BLOCKS);
  genesis.feeContent.feeParams.fixedGasPrices = {};
  pair = await startPair(genesis);
  wallet = await walletOn(pair.real.url, first);
  const [account] = TEST_ACCOUNTS;
  second = { ...account, key: { ik: (await fullViewingKeyOf(account.phrase)).inner.slice(0, 32) } };
});

afterAll(() => pair?.stop());

const plansOf = actions => actions.map(action => new ActionPlan({ action }));
const funded = (...actions) => wallet.build({}, { actions: plansOf(actions) });

function unfunded(...actions) {
  const transactionParameters = { chainId: DEVNET_CHAIN_ID, fee: { amount: {} } };
  return proveAndSign(
    first.phrase,
    new TransactionPlan({ actions: plansOf(actions), transactionParameters }),
    createTree(),
  );
}

async function expectSameRecord({ hash, height }) {
  await pair.expectSame(({ blocks }) => blocks.compactBlock({ height }));
  await pair.expectSame(
    ({ tendermint }) => tendermint.getTx({ hash }),
    ({ txResult }) => txResult.tags.map(({ key, value }) => `${atob(key)}=${atob(value ?? '')}`),
  );
}

const expectSameBlock = async transaction => expectSameRecord(await pair.commit(await transaction));

async function expectSameRefusal(transaction, reason) {
  expect((await pair.expectSameRefusal(transaction.toBinary())).log).toContain(reason);
}

async function definition(fields) {
  const { key, phrase, address } = second;
  const validator = new Validator({
    identityKey: key,
    governanceKey: { gk: key.ik },
    consensusKey: new Uint8Array(32).fill(7),
    name: 'Second',
    fundingStreams: [{ recipient: { case: 'toAddress', value: { address, rateBps: 250 } } }],
    ...fields,
  });
  return {
    case: 'validatorDefinition',
    value: { validator, authSig: await signAsValidator(phrase, validator.toBinary()) },
  };
}

async function vote({ key, phrase }) {
  const body = new ValidatorVoteBody({
    identityKey: key,
    governanceKey: { gk: key.ik },
    vote: { vote: Vote_Vote.YES },
    reason: { reason: 'Cheap enough' },
  });
  return { case: 'validatorVote', value: { body, authSig: { inner: await signAsValidator(phrase, body.toBinary()) } } };
}

describe('both nodes', () => {
  it("take a validator's definition and its update, and refuse a repeated one", async () => {
    await expectSameBlock(unfunded(await definition({ enabled: true })));
    await expectSameRefusal(await unfunded(await definition({ name: 'Again' })), 'sequence number must increase');
    await expectSameBlock(unfunded(await definition({ sequenceNumber: 1 })));
    await pair.expectSame(({ stake }) => stake.getValidatorInfo({ identityKey: second.key }));
    await pair.expectSame(({ stake }) => stake.validatorUptime({ identityKey: second.key }));
    await pair.expectSame(({ stake }) => stake.validatorInfo({ showInactive: true }));
  });

  it("take a proposal and a validator's vote, and refuse a vote that is early, repeated or without power", async () => {
    // All is built beforehand, so that the voting period need only outlast the refusals.
    const votes = await Promise.all([vote(first), vote(second)]);
    const [again, inactive] = await Promise.all(votes.map(action => unfunded(action)));
    const changes = [{ component: 'feeParams', key: 'fixedGasPrices', value: '{"executionPrice":"1000"}' }];
    const proposal = { title: 'Charge for gas', payload: { case: 'parameterChange', value: { changes } } };
    const submit = await funded({ case: 'proposalSubmit', value: { proposal, depositAmount: DEPOSIT } }, votes[0]);
    await pair.reach(0n);
    await expectSameRefusal(again, 'does not exist');
    const committed = await pair.commit(submit);
    await expectSameRefusal(again, 'has already voted');
    await expectSameRefusal(inactive, 'was not active');
    await expectSameRecord(committed);
  });

  it('announce the new gas prices in the same block, and give the deposit back', async () => {
    const height = (await pair.real.governance.proposalData({})).endBlockHeight + 1n;
    await pair.reach(height);
    const { compactBlock } = await pair.expectSame(({ blocks }) => blocks.compactBlock({ height }));
    expect(compactBlock.gasPrices).toEqual({ executionPrice: '1000' });
    await pair.expectSame(({ app }) => app.appParameters({}));
    const outcome = { outcome: { case: 'passed', value: {} } };
    await expectSameBlock(funded({ case: 'proposalDepositClaim', value: { depositAmount: DEPOSIT, outcome } }));
  });

  it.each([
    ['proposalData', {}],
    ['proposalInfo', { proposalId: 1n }],
    ['proposalList', {}],
    ['allTalliedDelegatorVotesForProposal', {}],
    ['votingPowerAtProposalStart', {}],
    ['votingPowerAtProposalStart', { identityKey: first.key }],
    ['votingPowerAtProposalStart', { identityKey: first.key, proposalId: 1n }],
  ])('then answer %s alike (%#)', async (method, request) => {
    await pair.expectSame(({ governance }) => governance[method](request));
  });

  it.each(['governance/', 'staking/validators/', 'community_pool/', 'shielded_pool/assets/'])(
    'then hold the same values under %s',
    async prefix => {
      const { real, devnet } = await pair.ask(({ storage }) => storage.prefixValue({ prefix }));
      expect(devnet).not.toEqual([]);
      expect(real).toEqual(expect.arrayContaining(devnet));
    },
  );
});
