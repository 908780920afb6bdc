import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { allocationsFor, defaultGenesis, startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { assetKey, formatViewingKey, generatePhrase, parseAddress, parsePaymentLink } from '@gloam/protocol';
import { pay, UM } from '@gloam/protocol/test-support/wallet';
import { parseBackup } from '@gloam/storage';
import { expect, onTestFinished, test } from 'vitest';
import { notificationsFor } from '../../../apps/extension/src/news-text.ts';
import { PASSWORD, startWallet, until } from './test-support/node-wallet.ts';
import { all, onDevnet } from './test-support/on-devnet.ts';

const [FUNDED, OTHER] = TEST_ACCOUNTS;
const faucet = (rig, address) =>
  fetch(`${rig.devnet.url}/faucet`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ address }),
  });

function announcing() {
  const told = { count: 0, shown: [] };
  return Object.assign(told, {
    announcer: {
      badge: count => (told.count = count),
      notify: (news, options) => told.shown.push(...notificationsFor(news, options).map(({ message }) => message)),
      clear: () => (told.shown = []),
    },
  });
}

test('a request is marked as it is paid, and the payment is announced, with no amount while locked', async () => {
  const told = announcing();
  const rig = await onDevnet({ announcer: told.announcer });
  const payer = rig.state.wallet.id;
  await rig.commands.addWallet({ phrase: generatePhrase(), isNew: true, name: 'Shop' });
  await until(() => rig.state.wallet?.name === 'Shop' && rig.state.sync?.state === 'synced');
  const shop = rig.state.wallet.id;
  await rig.commands.setNotifications({ isWanted: true });
  const link = await rig.commands.requestPayment({
    account: 0,
    asset: assetKey(UM),
    denom: 'upenumbra',
    amount: '102000000',
    memo: 'Rent',
  });
  const { address } = parsePaymentLink(link);
  const status = async () => (await rig.commands.paymentRequests({}))[0];
  expect(await status()).toMatchObject({ state: 'unpaid', asked: { amount: 102_000_000n, assetId: UM }, memo: 'Rent' });

  await rig.commands.switchWallet({ id: payer });
  await rig.commands.saveDraft({ name: 'send', value: { to: address } });
  const { ended } = rig.send([{ outputs: [pay(2_000_000, UM, parseAddress(address))] }], 'Send', 'send');
  const prompt = await rig.user.next();
  expect(await rig.commands.drafts({})).toEqual({ send: { to: address } });
  prompt.answer({ decision: 'approve' });
  await ended;
  expect(await rig.commands.drafts({})).toEqual({});
  const row = { address, asset: assetKey(UM), amount: '2000000' };
  expect(await rig.commands.previewList({ account: 0, memo: '', rows: [row, row] })).toMatchObject({
    states: [expect.stringMatching(/paid|waiting/), 'due'],
  });

  // The payer's own change is no news.
  await until(() => told.shown.length > 0);
  expect(told).toMatchObject({ count: 1, shown: ['Received 2 UM'] });
  expect(await rig.commands.takeNews({})).toMatchObject([{ kind: 'payment', wallet: 'Shop' }]);
  expect(told.count).toBe(0);

  await rig.commands.switchWallet({ id: shop });
  expect(await status()).toMatchObject({ state: 'partly paid', received: [{ amount: 2_000_000n, assetId: UM }] });
  await rig.commands.lock({});
  await faucet(rig, address);
  await until(() => told.count > 0 && told.shown.length > 0);
  expect(told.shown.join()).not.toMatch(/UM|gm|usd/);
  await expect(rig.commands.takeNews({})).rejects.toThrow('locked');
  await rig.commands.unlock({ password: PASSWORD });
  expect((await status()).state).toBe('paid');
});

test("a draft is one wallet's, and lasts until the lock", async () => {
  const rig = await onDevnet();
  const first = rig.state.wallet.id;
  await rig.commands.saveDraft({ name: 'send', value: { amount: '5' } });
  await rig.restart();
  await rig.commands.addWallet({ phrase: OTHER.phrase });
  expect(await rig.commands.drafts({})).toEqual({});
  await rig.commands.switchWallet({ id: first });
  expect(await rig.commands.drafts({})).toEqual({ send: { amount: '5' } });
  await rig.commands.lock({});
  await rig.commands.unlock({ password: PASSWORD });
  expect(await rig.commands.drafts({})).toEqual({});
});

test('the name and the first block hold when a view-only wallet is given its phrase', async () => {
  const rig = await onDevnet();
  const viewingKey = formatViewingKey((await fullViewingKeyOf(OTHER.phrase)).inner);
  await rig.commands.addWallet({ viewingKey, name: 'Watched', birthday: String(rig.devnet.produceBlocks(3)) });
  await until(() => rig.state.wallet?.name === 'Watched' && rig.state.sync?.state === 'synced');
  expect(await rig.balance()).toBe(0n);
  await rig.commands.addWallet({ phrase: OTHER.phrase, name: 'Mine', birthday: '0' });
  await until(async () => (await rig.balance()) > 0n);
  expect(rig.state.wallet).toMatchObject({ name: 'Mine', viewOnly: false, firstBlock: { height: 0 } });
});

test('with the node down, a rescan forgets nothing, and a new phrase still makes its wallet', async () => {
  const devnet = await startDevnet({ blockTimeMs: 100 });
  const rig = await startWallet({ url: devnet.url, phrase: FUNDED.phrase });
  onTestFinished(rig.close);
  await devnet.stop();
  await expect(rig.commands.rescan({ birthday: '' })).rejects.toThrow('nothing was forgotten');
  expect(await all(rig.view.balances({}))).not.toEqual([]);
  await rig.commands.addWallet({ phrase: generatePhrase(), isNew: true, name: 'New' });
  await until(() => rig.state.wallet?.name === 'New');
});

test('accounts that have held money are known without a name', async () => {
  const allocations = (
    await Promise.all(
      [1, 3].map(account => allocationsFor(FUNDED.phrase, [{ denom: 'upenumbra', amount: 5n }], account)),
    )
  ).flat();
  const rig = await onDevnet({ genesis: defaultGenesis({ allocations }) });
  expect(await rig.commands.usedAccounts({})).toEqual([0, 1, 3]);
});

test('a backup brings names and notes back, and asks about spare nodes and another chain', async () => {
  const saved = await onDevnet();
  const spare = saved.devnet.url.replace('127.0.0.1', 'localhost');
  await saved.commands.renameWallet({ id: saved.state.wallet.id, name: 'Household' });
  await saved.commands.saveAccount({ index: 0, name: 'Daily' });
  await saved.commands.saveAccount({ index: 1, name: 'Tax' });
  await saved.commands.saveNote({ key: 'an entry', text: 'Deductible' });
  await saved.commands.addSpareNode({ nodeUrl: spare });
  const backup = {
    backup: parseBackup(Buffer.from(await saved.commands.exportBackup({ password: PASSWORD }))),
    password: PASSWORD,
  };

  const over = await startWallet({ url: saved.devnet.url, phrase: FUNDED.phrase });
  onTestFinished(over.close);
  await over.commands.saveAccount({ index: 1, name: 'Travel' });
  expect(await over.commands.previewRestore(backup)).toMatchObject({
    changes: [
      'The wallet “Wallet 1” is called “Household” again.',
      'The account “Account 0” is called “Daily” again.',
      '1 note is added.',
    ],
    kept: ['The account “Travel” keeps its name. In the backup it is “Tax”.'],
    spares: [spare],
  });
  await over.commands.restoreBackup({ ...backup, spares: [spare, 'http://127.0.0.1:1'] });
  await until(() => over.state.wallet?.name === 'Household');
  expect(over.state.spareNodes.map(({ url }) => url)).toEqual([spare]);
  expect(await over.commands.notes({})).toEqual({ 'an entry': 'Deductible' });

  const elsewhere = await startDevnet({ genesis: defaultGenesis({ chainId: 'another-1' }) });
  const fresh = await startWallet();
  onTestFinished(() => fresh.close().then(elsewhere.stop));
  const request = { ...backup, node: { nodeUrl: elsewhere.url } };
  expect(await fresh.commands.setUpFromBackup(request)).toEqual({ otherChainId: 'another-1' });
  expect(fresh.state.phase).toBe('new');
  expect(await fresh.commands.setUpFromBackup({ ...request, acceptedChainId: 'another-1' })).toEqual({});
});
