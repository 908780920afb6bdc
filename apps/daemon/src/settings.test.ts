import { createHmac } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { formatViewingKey } from '@gloam/protocol';
import { vaultCopiesIn } from '@gloam/wallet';
import { startWallet } from '@gloam/wallet/test-support/node-wallet';
import { expect, onTestFinished, test } from 'vitest';
import { openSettings } from './settings.ts';
import { openStores } from './stores.ts';

const viewingKey = await fullViewingKeyOf(TEST_ACCOUNTS[0].phrase);

/** The first release of the daemon made its vault as the extension does, with the `setUp` command and this password. */
async function folderOfFirstRelease() {
  const devnet = await startDevnet({ blockTimeMs: 0 });
  devnet.produceBlocks(10);
  const rig = await startWallet();
  await rig.commands.setUp({
    viewingKey: formatViewingKey(viewingKey.inner),
    birthday: '8',
    password: createHmac('sha256', viewingKey.inner).update('gloam daemon').digest('hex'),
    node: { nodeUrl: devnet.url },
  });
  const { viewing } = await rig.stores.session.get(['viewing']);
  const { vault } = await rig.stores.local.get(['vault']);
  await rig.close();

  const folder = mkdtempSync(join(tmpdir(), 'gloam-settings-'));
  const { stores, close } = await openStores(folder);
  onTestFinished(() => Promise.all([close(), devnet.stop()]).then(() => rmSync(folder, { recursive: true })));
  await stores.local.set({ vault });
  await stores.secondCopy.write(vault);
  const open = flags => openSettings(vaultCopiesIn(stores), { viewingKey, nodes: [devnet.url], log() {}, ...flags });
  return { devnet, stores, open, databaseKey: viewing.wallets[0].databaseKey };
}

test('opens a folder of the first release with the same database, also from its second copy', async () => {
  const { stores, open, databaseKey } = await folderOfFirstRelease();
  const expected = { needsRescan: false, contents: { wallets: [{ databaseKey, birthdays: [{ height: 8 }] }] } };
  expect(await open()).toMatchObject(expected);
  await stores.local.set({ vault: 'damaged' });
  const recovered = await open();
  expect(recovered).toMatchObject(expected);
  await recovered.save();
  expect(await open()).toMatchObject(expected);
});

test('asks for a rescan from an earlier first block at every start, until that has been saved', async () => {
  const { open } = await folderOfFirstRelease();
  expect((await open({ firstBlock: '9' })).needsRescan).toBe(false);
  expect((await open({ firstBlock: '3' })).needsRescan).toBe(true);
  const earlier = await open({ firstBlock: '3' });
  expect(earlier).toMatchObject({ needsRescan: true, contents: { wallets: [{ birthdays: [{ height: 3 }] }] } });
  await earlier.save();
  expect((await open({ firstBlock: '3' })).needsRescan).toBe(false);
});
