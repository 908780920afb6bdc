// The wallet against pcli, on a recording of the real node.
import { haveVectors, recordedWallets, startReplay } from '../test-support/vectors.ts';
import { expect, test } from './support/fixtures.ts';
import { amountOf, hex } from './support/payments.ts';

const sorted = (rows, key) => rows.toSorted((a, b) => key(a).localeCompare(key(b)));

test.describe('the recorded chain', { tag: '@recorded' }, () => {
  if (!haveVectors) test('needs ../shared/vectors', () => test.skip(true, '../shared/vectors is absent.'));

  let replay;
  test.beforeAll(async () => (replay = haveVectors ? await startReplay() : undefined));
  test.afterAll(() => replay?.stop());

  for (const pcli of recordedWallets()) {
    test(`finds what pcli finds for ${pcli.name}`, async ({ openWallet, connect }, testInfo) => {
      const wallet = await openWallet({ phrase: pcli.seedPhrase, url: replay.url, synced: false });
      const dapp = await connect(wallet);
      const { syncInfo } = await dapp.call('TendermintProxyService', 'getStatus');
      await expect
        .poll(async () => (await dapp.call('ViewService', 'status')).fullSyncHeight, { timeout: 120_000 })
        .toBe(syncInfo.latestBlockHeight);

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

      await wallet.home.screenshot({ path: testInfo.outputPath('home.png'), fullPage: true });
    });
  }
});
