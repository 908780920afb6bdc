// The wallet when its node dies, when it is locked, and when the browser closes.
import { Code } from '@connectrpc/connect';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { launchBrowser, serviceWorkerOf } from '@gloam/testkit/browser';
import { TEST_PASSWORD, WALLET_PAGE } from '@gloam/testkit/wallet-driver';
import { click, decide, expect, FUNDED_PHRASE, nextPopup, test, unlock, untilSynced } from './support/fixtures.ts';
import { startNodeProxy } from './support/node-proxy.ts';
import { authorizeAndBuild, balancesOf, broadcast, output, planPayment, stranger } from './support/payments.ts';
import { killServiceWorker } from './support/service-worker.ts';
import { openSetting } from './support/settings.ts';

const heightOf = async dapp => Number((await dapp.call('ViewService', 'status')).fullSyncHeight);

async function expectToKeepSyncing(dapp) {
  const before = await heightOf(dapp);
  await expect.poll(() => heightOf(dapp)).toBeGreaterThan(before + 2);
}

test('says that its node is dead, without naming it to a site, and recovers', async ({
  openWallet,
  connect,
  nodeUrl,
}) => {
  const node = await startNodeProxy(nodeUrl);
  const wallet = await openWallet({ url: node.url });
  const dapp = await connect(wallet);
  const balances = await balancesOf(dapp);
  const plan = await planPayment(dapp, [output((await stranger()).address, 1)]);
  const [transaction] = await Promise.all([
    authorizeAndBuild(dapp, plan),
    nextPopup(wallet.context).then(popup => decide(popup, 'Approve')),
  ]);

  node.stop();
  await expect(wallet.home.getByRole('alert')).toContainText(/node/i);
  await expect(wallet.home.getByText('Synced to block')).toBeHidden();
  expect(await dapp.call('ViewService', 'status')).toMatchObject({ catchingUp: true });
  expect(await balancesOf(dapp)).toEqual(balances);
  for (const call of [() => broadcast(dapp, transaction), () => dapp.call('AppService', 'appParameters')]) {
    const error = await call().catch(error => error);
    expect(error).toMatchObject({ code: Code.Unavailable, message: expect.stringContaining('cannot reach its node') });
    expect(error.message).not.toContain(String(node.port));
  }

  await node.resume();
  await untilSynced(wallet.home);
  expect((await broadcast(dapp, transaction)).id).toBeDefined();
  node.stop();
});

test("passes the node's public services on, less what would identify it", async ({ dapp }) => {
  const { parameters } = await dapp.call('ViewService', 'appParameters');
  expect((await dapp.call('AppService', 'appParameters')).appParameters).toEqual(parameters);
  const blocks = await dapp.call('CompactBlockService', 'compactBlockRange', { startHeight: '1', endHeight: '2' });
  expect(blocks.map(({ compactBlock }) => compactBlock.height)).toEqual(['1', '2']);
  const status = await dapp.call('TendermintProxyService', 'getStatus');
  expect(status.nodeInfo.network).toBe(parameters.chainId);
  expect(JSON.stringify(status)).not.toMatch(/127\.0\.0\.1|moniker|listenAddr|validatorInfo/);
});

test('gives a site nothing while locked, and keeps syncing meanwhile', async ({ wallet: { context, home }, dapp }) => {
  const stream = await dapp.start('ViewService', 'statusStream');
  await stream.next();
  await click(home, 'Lock');
  await expect(async () => {
    for (;;) await stream.next();
  }).rejects.toThrow('[unauthenticated]');
  for (const [service, method] of [
    ['ViewService', 'balances'],
    ['ViewService', 'addressByIndex'],
    ['AppService', 'appParameters'],
  ]) {
    await expect(dapp.call(service, method)).rejects.toMatchObject({ code: Code.Unauthenticated });
  }
  const session = await (await serviceWorkerOf(context)).evaluate(() => chrome.storage.session.get());
  // The click on Lock may still put off the auto-lock, whose time is no secret.
  expect(Object.keys(session).filter(key => key !== 'lockAt')).toEqual(['viewing']);

  const commits = () =>
    home.evaluate(async () => {
      const done = request => new Promise(resolve => (request.onsuccess = () => resolve(request.result)));
      const db = await done(
        indexedDB.open((await indexedDB.databases()).find(({ name }) => name.startsWith('gloam-')).name),
      );
      const head = await done(db.transaction('meta').objectStore('meta').get('head')).finally(() => db.close());
      return head.revision;
    });
  const before = await commits();
  await expect.poll(commits).toBeGreaterThan(before + 1);
  await unlock(home);
  await untilSynced(home);
  expect(await balancesOf(dapp)).not.toEqual({});
});

test('syncs on after the service worker or the engine dies', async ({ wallet: { context, home }, dapp }) => {
  await killServiceWorker(context);
  await expectToKeepSyncing(dapp);
  await home.evaluate(() => chrome.offscreen.closeDocument());
  await expectToKeepSyncing(dapp);
  await untilSynced(home);
});

test('keeps its data when the node changes within one chain', async ({ wallet: { home }, dapp, nodeUrl }) => {
  const balances = await balancesOf(dapp);
  const height = await heightOf(dapp);
  const node = await startNodeProxy(nodeUrl);
  await openSetting(home, 'Nodes', 'Change');
  await home.getByLabel("Or another node's URL").fill(node.url);
  await click(home, 'Use this node');
  await expect(home.getByRole('region', { name: 'Your node' })).toContainText(node.url);
  expect(await heightOf(dapp)).toBeGreaterThanOrEqual(height);
  expect(await balancesOf(dapp)).toEqual(balances);
  await expectToKeepSyncing(dapp);

  node.stop();
  await expect(dapp.call('AppService', 'appParameters')).rejects.toMatchObject({ code: Code.Unavailable });
  await expect.poll(() => dapp.call('ViewService', 'status')).toMatchObject({ catchingUp: true });
});

test('leaves nothing private on disk, and opens locked but whole after a restart @quick', async ({
  openWallet,
  connect,
  nodeUrl,
}) => {
  const profile = mkdtempSync(join(tmpdir(), 'gloam-profile-'));
  const node = await startNodeProxy(nodeUrl);
  const wallet = await openWallet({ profile, url: node.url, imported: true });
  const dapp = await connect(wallet);
  const balance = await wallet.home.getByRole('region', { name: 'Account 0', exact: true }).innerText();
  const [{ noteRecord }] = await dapp.call('ViewService', 'notes');
  const session = await (await serviceWorkerOf(wallet.context)).evaluate(() => chrome.storage.session.get());
  const keys = [session.vaultKey, session.viewing.wallets[0].databaseKey, session.viewing.wallets[0].fullViewingKey];
  const bytes = [...keys, noteRecord.note.rseed, noteRecord.nullifier.inner, noteRecord.note.address.inner];
  const texts = [FUNDED_PHRASE.slice(0, 24), TEST_PASSWORD, TEST_ACCOUNTS[0].address, ...bytes];
  await wallet.context.close();

  const files = readdirSync(profile, { recursive: true, withFileTypes: true }).filter(entry => entry.isFile());
  const disk = files.map(file => readFileSync(join(file.parentPath, file.name)));
  const onDisk = needle => disk.some(contents => contents.includes(needle));
  expect(onDisk(Buffer.from('sealedContents'))).toBe(true);
  expect(texts.filter(text => onDisk(Buffer.from(text)) || onDisk(Buffer.from(text, 'utf16le')))).toEqual([]);
  expect(bytes.filter(base64 => onDisk(Buffer.from(base64, 'base64')))).toEqual([]);

  // With the node gone, the balances can only come from the database.
  node.stop();
  const restarted = await launchBrowser({ profile });
  const home = await restarted.newPage();
  await home.goto(WALLET_PAGE);
  await unlock(home);
  await expect(home.getByRole('region', { name: 'Account 0', exact: true })).toHaveText(balance, {
    useInnerText: true,
  });
  await restarted.close();
  rmSync(profile, { recursive: true });
});
