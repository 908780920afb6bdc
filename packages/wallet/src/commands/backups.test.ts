import { readFileSync } from 'node:fs';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { DamagedBackup, parseBackup, readPhrases, writeVault } from '@gloam/storage';
import { expect, it } from 'vitest';
import { openWithPassword } from '../keyring/vault-file.ts';
import { backupCommands } from './backups.ts';

const password = 'gloam test wallet';
const { previewBackup } = backupCommands({});
const backupOf = format =>
  parseBackup(readFileSync(new URL(`../../../../e2e/formats/v${format}/backup.json`, import.meta.url)));
const { vault, key, contents } = await openWithPassword(backupOf(1), password);
const [own, watched] = contents.wallets;

it.each([1, 2])('opens the backup of format %i', async format => {
  const backup = backupOf(format);
  expect([backup.format, await previewBackup({ backup, password })]).toEqual([
    format,
    expect.objectContaining({ nodeUrl: 'http://node.test' }),
  ]);
  const { vault, key, contents } = await openWithPassword(backup, password);
  expect([...(await readPhrases(vault, key, contents)).values()]).toEqual([TEST_ACCOUNTS[0].phrase]);
  expect(contents).toMatchObject({
    wallets: [
      { name: 'Main', signer: { kind: 'phrase' } },
      { name: 'Watched', signer: { kind: 'view-only' } },
    ],
    contacts: [{ name: 'Shop', address: TEST_ACCOUNTS[1].address }],
  });
});

it.each([
  ["a phrase beside another wallet's viewing key", { wallets: [own, { ...watched, signer: own.signer }] }],
  ['a phrase that is none', { wallets: [own] }, 'not a phrase'],
  [
    'a viewing key that is none',
    { wallets: [own, { ...watched, fullViewingKey: Buffer.alloc(64, 255).toString('base64') }] },
  ],
  ['a contact with no address', { contacts: [{ name: 'Shop', address: 'penumbra1' }] }],
])('refuses a well-sealed backup with %s', async (_, changes, phrase = TEST_ACCOUNTS[0].phrase) => {
  const phrases = new Map([
    [own.fullViewingKey, phrase],
    [watched.fullViewingKey, TEST_ACCOUNTS[2].phrase],
  ]);
  const unsound = await writeVault({ ...vault, sealedPhrases: {} }, key, { ...contents, ...changes }, phrases);
  await expect(previewBackup({ backup: unsound, password })).rejects.toThrow(DamagedBackup);
});
