import { fromAmount, metadataOfDenom, toAmount } from '@gloam/protocol';
import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import { AppService, FeeService, ViewService } from '@penumbra-zone/protobuf';
import { describe, expect, it, onTestFinished } from 'vitest';
import { haveVectors, signingVectors } from '../../../../test-support/vectors.ts';
import { onRecordedChain, TIP } from '../test-support/recorded.ts';
import { all, base64, failureOf } from '../test-support/services.ts';
import { viewMethods } from './index.ts';

const bytesOf = (text, encoding = 'base64') => ({ inner: new Uint8Array(Buffer.from(text, encoding)) });
const hex = ({ inner }) => Buffer.from(inner).toString('hex');
const UM = metadataOfDenom('upenumbra').penumbraAssetId;
const NOTHING = { inner: new Uint8Array(32).fill(1) };

it('has every method of ViewService', () => {
  expect([...Object.keys(viewMethods), 'authorizeAndBuild', 'witnessAndBuild', 'broadcastTransaction'].sort()).toEqual(
    Object.keys(ViewService.methods).sort(),
  );
});

describe.skipIf(!haveVectors)('a wallet on the recorded chain', () => {
  const chain = onRecordedChain('trader', 'earner');

  async function balances(view, request = {}) {
    return (await all(view.balances(request))).map(({ accountAddress, balanceView: { valueView } }) => ({
      account: accountAddress.addressView.value.index.account,
      assetId: base64(valueView.value.metadata.penumbraAssetId),
      denom: valueView.value.metadata.base,
      amount: String(fromAmount(valueView.value.amount)),
    }));
  }
  const notes = async (request, name = 'trader') => (await all(chain[name].view.notes(request))).map(n => n.noteRecord);
  const commitments = async request => (await notes(request)).map(record => base64(record.noteCommitment)).sort();
  const pcliNotes = test => chain.trader.pcli.notes.flatMap(note => (test(note) ? note.commitment : [])).sort();

  it.each(['trader', 'earner'])("has pcli's balances for the %s, under each filter", async name => {
    const { view, pcli } = chain[name];
    const matches = async (request, test) =>
      expect(new Set(await balances(view, request))).toEqual(new Set(pcli.balances.filter(test)));
    await matches({}, () => true);
    await matches({ accountFilter: {} }, ({ account }) => account === 0);
    await matches(
      { accountFilter: { account: 1, randomizer: new Uint8Array(12).fill(7) } },
      ({ account }) => account === 1,
    );
    for (const assetIdFilter of [UM, { altBaseDenom: 'upenumbra' }, { altBech32m: bech32mAssetId(UM) }]) {
      await matches({ assetIdFilter }, ({ denom }) => denom === 'upenumbra');
    }
    expect(await failureOf(view.balances({ assetIdFilter: { altBech32m: 'passet1' } }))).toBe('InvalidArgument');
  });

  it("puts the staking token first among an account's balances, and the protocol's receipts last", async () => {
    const found = await balances(chain.trader.view);
    const denoms = found.flatMap(({ account, denom }) => (account === 0 ? denom : []));
    expect(found.slice(denoms.length).map(({ account }) => account)).toEqual([1, 2]);
    expect(denoms[0]).toBe('upenumbra');
    expect(denoms.slice(-3)).toEqual(Array(3).fill(expect.stringMatching(/^(uunbonding|proposal|uvoted_on)_/)));
  });

  it('filters notes by whether they are spent, by asset and by account', async () => {
    expect(await commitments({ includeSpent: true })).toEqual(pcliNotes(() => true));
    expect(await commitments({})).toEqual(pcliNotes(note => !note.heightSpent));
    expect(await commitments({ includeSpent: true, assetId: UM })).toEqual(
      pcliNotes(note => note.assetId === base64(UM)),
    );
    expect(await commitments({ includeSpent: true, addressIndex: { account: 1 } })).toEqual(
      pcliNotes(note => note.account === 1),
    );
  });

  it('stops giving notes once they cover the amount, if they are unspent and of one asset', async () => {
    const amountToSpend = toAmount(1n);
    const enough = await notes({ assetId: UM, amountToSpend });
    expect(enough.filter(({ note }) => fromAmount(note.value.amount) > 0n)).toHaveLength(1);
    expect(await commitments({ amountToSpend })).toEqual(await commitments({}));
  });

  it("gives a note the return address in its transaction's memo", async () => {
    const { view } = chain.earner;
    const kinds = new Set();
    for (const { source, returnAddress, noteCommitment } of await notes({ includeSpent: true }, 'earner')) {
      const id = source.source.case === 'transaction' ? { inner: source.source.value.id } : undefined;
      const memo = id && (await view.transactionInfoByHash({ id })).txInfo.view.bodyView.memoView;
      expect(returnAddress).toEqual(memo?.memoView.value.plaintext.returnAddress);
      expect((await view.noteByCommitment({ noteCommitment })).spendableNote.returnAddress).toEqual(returnAddress);
      kinds.add(returnAddress?.addressView.case);
    }
    expect(kinds).toEqual(new Set(['decoded', 'opaque', undefined]));
  }, 60_000);

  it('waits for a note and for its nullifier, but only if asked to', async () => {
    const { view, sync, close } = await chain.open('earner');
    onTestFinished(close);
    const spent = chain.earner.pcli.notes.find(note => note.heightSpent);
    const noteCommitment = bytesOf(spent.commitment);
    const nullifier = bytesOf(spent.nullifier);
    expect(await failureOf(view.noteByCommitment({ noteCommitment }))).toBe('NotFound');
    expect(await view.nullifierStatus({ nullifier })).toMatchObject({ spent: false });

    const abandoned = view.noteByCommitment({ noteCommitment: NOTHING, awaitDetection: true }, { timeoutMs: 50 });
    expect(await failureOf(abandoned)).toBe('DeadlineExceeded');
    const [{ spendableNote }, status] = await Promise.all([
      view.noteByCommitment({ noteCommitment, awaitDetection: true }),
      view.nullifierStatus({ nullifier, awaitDetection: true }),
      sync(),
    ]);
    expect([String(spendableNote.position), status.spent]).toEqual([spent.position, true]);
  }, 60_000);

  it("counts a swap's nullifier as spent once it is claimed", async () => {
    const { view, pcli } = chain.trader;
    for (const { commitment, heightClaimed } of pcli.swaps) {
      const { nullifier } = (await view.swapByCommitment({ swapCommitment: bytesOf(commitment) })).swap;
      expect((await view.nullifierStatus({ nullifier })).spent).toBe(heightClaimed !== null);
    }
  });

  it('gives the transactions between two heights, both included, oldest first', async () => {
    const { view, pcli } = chain.trader;
    const expected = pcli.transactions.toSorted((a, b) => a.height - b.height).slice(1, 4);
    const startHeight = BigInt(expected[0].height);
    const endHeight = BigInt(expected.at(-1).height);
    const found = await all(view.transactionInfo({ startHeight, endHeight }));
    expect(found.map(({ txInfo }) => hex(txInfo.id))).toEqual(expected.map(({ id }) => id));
  });

  it("fetches a stranger's transaction from the node, and can see nothing in it", async () => {
    const { view, pcli } = chain.earner;
    const { id, height } = chain.trader.pcli.transactions.find(
      ({ id }) => !pcli.transactions.some(own => own.id === id),
    );
    const { txInfo } = await view.transactionInfoByHash({ id: bytesOf(id, 'hex') });
    expect(txInfo.height).toBe(BigInt(height));
    expect(txInfo.perspective.spendNullifiers).toEqual([]);
    expect(await failureOf(view.transactionInfoByHash({ id: NOTHING }))).toBe('NotFound');
    expect(await failureOf(view.transactionInfoByHash({ id: { inner: Uint8Array.of(1) } }))).toBe('InvalidArgument');
  });

  it.each([
    [{ includeDelegationTokens: true }, /^delegation_penumbravalid1\w+$/, 2],
    [{ includeUnbondingTokens: true }, /^unbonding_start_at_\d+_penumbravalid1\w+$/, 3],
    [{ includeLpNfts: true }, /^lpnft_/, 4],
    [{ includeProposalNfts: true }, /^proposal_0_/, 2],
    [{ includeVotingReceiptTokens: true }, /^voted_on_0$/, 1],
    [{ includeSpecificDenominations: [{ denom: 'ugm' }, { denom: 'gn' }, { denom: '.*' }] }, /^g[mn]$/, 2],
    [{}, /$^/, 0],
  ])('lists the assets for %j, with the display denominations that dapps match', async (request, pattern, count) => {
    const found = await all(chain.trader.view.assets({ filtered: true, ...request }));
    expect(found.map(({ denomMetadata }) => denomMetadata.display)).toEqual(
      Array(count).fill(expect.stringMatching(pattern)),
    );
  });

  it('lists every asset that is held, each with a symbol of its own and a score', async () => {
    const { view, pcli } = chain.trader;
    const assets = (await all(view.assets({ includeLpNfts: true }))).map(({ denomMetadata }) => denomMetadata);
    expect(assets.map(({ base }) => base)).toEqual(expect.arrayContaining(pcli.balances.map(({ denom }) => denom)));
    expect(new Set(assets.flatMap(({ symbol }) => symbol || [])).size).toBe(assets.length);
    expect(assets.toSorted((a, b) => Number(b.priorityScore - a.priorityScore))[0].symbol).toBe('UM');
  });

  it('asks the node about an asset that it has never held', async () => {
    const { view, close } = await chain.open('earner');
    onTestFinished(close);
    const { denomMetadata } = await view.assetMetadataById({ assetId: { altBaseDenom: 'wtest_eth' } });
    expect(denomMetadata).toMatchObject({ base: 'wtest_eth', display: 'test_eth', symbol: 'test_eth' });
    expect(await failureOf(view.assetMetadataById({}))).toBe('InvalidArgument');
  });

  it("has the node's parameters and height, and does not call a chain that stands still caught up", async () => {
    const { view, client } = chain.trader;
    expect((await view.appParameters({})).parameters).toEqual(
      (await client(AppService).appParameters({})).appParameters,
    );
    const { gasPrices, altGasPrices } = await view.gasPrices({});
    expect(gasPrices).toEqual((await client(FeeService).currentGasPrices({})).gasPrices);
    expect(altGasPrices).toHaveLength(1);
    expect((await view.fMDParameters({})).parameters.precisionBits).toBe(0);
    expect(await view.status({})).toMatchObject({ fullSyncHeight: TIP, partialSyncHeight: TIP, catchingUp: true });
  });

  it("derives the test wallet's published addresses, and knows which addresses are its own", async () => {
    const vectors = signingVectors();
    const { view } = chain.trader;
    const indexOf = async (address, owner = view) => (await owner.indexByAddress({ address })).addressIndex;
    for (const [account, text] of [vectors.address0, vectors.address1].entries()) {
      expect(bech32mAddress((await view.addressByIndex({ addressIndex: { account } })).address)).toBe(text);
      expect((await indexOf({ altBech32m: text })).account).toBe(account);
      expect(await indexOf({ altBech32m: text }, chain.earner.view)).toBeUndefined();
    }
    const oneTime = await indexOf((await view.ephemeralAddress({ addressIndex: { account: 7 } })).address);
    expect([oneTime.account, oneTime.randomizer.some(Boolean)]).toEqual([7, true]);
    const transparent = await view.transparentAddress({});
    expect([transparent.encoding.slice(0, 10), (await indexOf(transparent.address)).account]).toEqual([
      'tpenumbra1',
      0,
    ]);
    expect((await view.walletId({})).walletId).not.toEqual((await chain.earner.view.walletId({})).walletId);
    expect(await failureOf(view.addressByIndex({ addressIndex: { randomizer: Uint8Array.of(1) } }))).toBe(
      'InvalidArgument',
    );
  });
});
