// The wallet against pcli, on a recording of the real node.
import { haveVectors, recordedWallets, startReplay } from '../test-support/vectors.ts';
import { expect, test } from './support/in-node.ts';
import { amountOf, hex } from './support/payments.ts';

const sorted = (rows, key) => rows.toSorted((a, b) => key(a).localeCompare(key(b)));

async function expectTrading(dapp, pcli) {
  const view = (method, request) => dapp.call('ViewService', method, request);
  const byId = rows => sorted(rows, ({ id }) => id);

  for (const { commitment, heightClaimed } of pcli.swaps) {
    const { swap } = await view('swapByCommitment', { swapCommitment: { inner: commitment } });
    expect(Number(swap.heightClaimed ?? 0)).toBe(heightClaimed ?? 0);
  }
  expect((await view('unclaimedSwaps')).map(({ swap }) => swap.swapCommitment.inner).sort()).toEqual(
    pcli.swaps.flatMap(({ commitment, heightClaimed }) => (heightClaimed ? [] : commitment)).sort(),
  );
  expect(await view('latestSwaps')).toHaveLength(pcli.swaps.length);

  const positions = [];
  for (const name of ['opened', 'closed', 'withdrawn']) {
    const positionState = { state: `POSITION_STATE_ENUM_${name.toUpperCase()}` };
    const owned = await view('ownedPositionIds', { positionState });
    positions.push(...owned.map(({ positionId }) => ({ id: positionId.inner, state: name })));
  }
  expect(byId(positions)).toEqual(byId(pcli.positions.map(({ id, state }) => ({ id, state: state.split('_')[0] }))));

  const auctions = await view('auctions', { includeInactive: true, queryLatestState: true });
  expect(byId(auctions.map(({ id, localSeq }) => ({ id: id.inner, seq: Number(localSeq ?? 0) })))).toEqual(
    byId(pcli.auctions),
  );
  for (const { id, auction } of auctions) {
    const [reply] = await dapp.call('AuctionService', 'auctionStateByIds', { id: [id] });
    expect(reply.auction).toEqual(auction.state);
  }
}

/** Each staking token has its validator's name and its worth, from the staking methods and among the balances. */
async function expectStake(dapp, pcli) {
  const request = { addressIndex: { account: 0 } };
  const views = [
    ...(await dapp.call('ViewService', 'delegationsByAddressIndex', { ...request, filter: 'FILTER_ALL' })),
    ...(await dapp.call('ViewService', 'unbondingTokensByAddressIndex', request)),
  ].map(({ valueView }) => valueView.knownAssetId);
  const staked = pcli.balances.filter(({ account, denom }) => account === 0 && /^u(delegation|unbonding)_/.test(denom));

  for (const { assetId, denom, amount } of staked) {
    const view = views.find(({ metadata }) => metadata.base === denom);
    const { validator, rateData } = view.extendedMetadata;
    const rate = denom.startsWith('udelegation') ? Number(amountOf(rateData.validatorExchangeRate)) / 1e8 : 1;
    const [{ numeraire, equivalentAmount }] = view.equivalentValues;
    expect([String(amountOf(view.amount)), numeraire.symbol]).toEqual([amount, 'UM']);
    expect(Math.abs(Number(amountOf(equivalentAmount)) - Number(amount) * rate)).toBeLessThan(2);
    expect(validator.name).toBeTruthy();

    const filter = { accountFilter: { account: 0 }, assetIdFilter: { inner: assetId } };
    await expect
      .poll(async () => (await dapp.call('ViewService', 'balances', filter))[0].balanceView.knownAssetId)
      .toEqual(view);
  }
}

test.describe('the recorded chain', { tag: ['@recorded', '@services'] }, () => {
  if (!haveVectors) test('needs ../shared/vectors', () => test.skip(true, '../shared/vectors is absent.'));

  let replay;
  test.beforeAll(async () => (replay = haveVectors ? await startReplay() : undefined));
  test.afterAll(() => replay?.stop());

  for (const pcli of recordedWallets()) {
    test(`finds what pcli finds for ${pcli.name}`, async ({ openWallet, connect }) => {
      const wallet = await openWallet({ phrase: pcli.seedPhrase, url: replay.url, synced: false });
      const dapp = await connect(wallet);
      const { syncInfo } = await dapp.call('TendermintProxyService', 'getStatus');
      await expect
        .poll(async () => (await dapp.call('ViewService', 'status')).fullSyncHeight, { timeout: 120_000 })
        .toBe(syncInfo.latestBlockHeight);

      // Names, and what only they tell of validators, come after the balances.
      await expect.poll(() => wallet.state.sync.unfetchedBlocks).toBe(0);
      const views = async () =>
        (await dapp.call('ViewService', 'balances')).map(({ balanceView }) => balanceView.knownAssetId);
      await expect
        .poll(async () =>
          (await views()).filter(
            view => !view || (view.metadata.base.startsWith('udelegation_') && !view.extendedMetadata),
          ),
        )
        .toEqual([]);

      const balances = (await dapp.call('ViewService', 'balances')).map(({ accountAddress, balanceView }) => ({
        account: accountAddress.decoded.index.account ?? 0,
        assetId: balanceView.knownAssetId?.metadata.penumbraAssetId.inner ?? balanceView.unknownAssetId.assetId.inner,
        denom: balanceView.knownAssetId?.metadata.base,
        amount: String(amountOf((balanceView.knownAssetId ?? balanceView.unknownAssetId).amount)),
      }));
      const place = ({ account, assetId }) => `${account}/${assetId}`;
      expect(sorted(balances, place)).toEqual(sorted(pcli.balances, place));

      const notes = (await dapp.call('ViewService', 'notes', { includeSpent: true })).map(({ noteRecord: record }) => ({
        commitment: record.noteCommitment.inner,
        nullifier: record.nullifier.inner,
        position: record.position ?? '0',
        account: record.addressIndex.account ?? 0,
        assetId: record.note.value.assetId.inner,
        amount: String(amountOf(record.note.value.amount)),
        source: Object.keys(record.source)[0],
        heightCreated: Number(record.heightCreated ?? 0),
        heightSpent: record.heightSpent ? Number(record.heightSpent) : null,
      }));
      expect(sorted(notes, note => note.commitment)).toEqual(sorted(pcli.notes, note => note.commitment));

      const history = (await dapp.call('ViewService', 'transactionInfo')).map(({ txInfo: { id, height, view } }) => ({
        id: hex(id.inner),
        height: Number(height),
        memo: view.bodyView.memoView?.visible?.plaintext.text ?? '',
        relays: view.bodyView.actionViews.some(action => action.ibcRelayAction),
      }));
      // pcli leaves out the transactions that relay a deposit or a refund to the wallet.
      const listed = new Set(pcli.transactions.map(({ id }) => id));
      const ours = history.filter(({ id, relays }) => listed.has(id) || !relays).map(({ relays, ...rest }) => rest);
      const theirs = pcli.transactions.map(({ id, height, memo }) => ({ id, height, memo: memo ?? '' }));
      expect(sorted(ours, ({ id }) => id)).toEqual(sorted(theirs, ({ id }) => id));

      await expectTrading(dapp, pcli);
      await expectStake(dapp, pcli);
    });
  }
});
