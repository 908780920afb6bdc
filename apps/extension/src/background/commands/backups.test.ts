import { readFileSync } from 'node:fs';
import { TEST_ACCOUNTS } from '@gloam/devnet/accounts';
import { DamagedBackup, parseBackup } from '@gloam/storage/backup';
import { writeVault } from '@gloam/storage/vault';
import { expect, it } from 'vitest';
import { openWithPassword } from '../keyring.ts';
import { backupCommands } from './backups.ts';

const password = 'gloam test wallet';
const backup = parseBackup(readFileSync(new URL('../../../../../e2e/formats/v1/backup.json', import.meta.url)));
const { key, contents } = await openWithPassword(backup, password);
const [own, watched] = contents.wallets;

it('opens the backup of format 1', async () => {
  expect(await backupCommands.previewBackup({ backup, password })).toEqual({ nodeUrl: 'http://node.test' });
  expect(contents).toMatchObject({
    wallets: [{ name: 'Main', phrase: TEST_ACCOUNTS[0].phrase }, { name: 'Watched' }],
    contacts: [{ name: 'Shop', address: TEST_ACCOUNTS[1].address }],
  });
});

it.each([
  ["a phrase beside another wallet's viewing key", { wallets: [own, { ...watched, phrase: TEST_ACCOUNTS[2].phrase }] }],
  ['a phrase that is none', { wallets: [{ ...own, phrase: 'not a phrase' }] }],
  [
    'a viewing key that is none',
    { wallets: [own, { ...watched, fullViewingKey: Buffer.alloc(64, 255).toString('base64') }] },
  ],
  ['a contact with no address', { contacts: [{ name: 'Shop', address: 'penumbra1' }] }],
])('refuses a well-sealed backup with %s', async (_, changes) => {
  const unsound = await writeVault(backup, key, { ...contents, ...changes });
  await expect(backupCommands.previewBackup({ backup: unsound, password })).rejects.toThrow(DamagedBackup);
});
