import { gcm } from '@noble/ciphers/aes.js';
import { argon2id } from '@noble/hashes/argon2.js';
import { beforeAll, expect, it } from 'vitest';
import { someContents } from './test-support/contents.ts';
import { createVault, DamagedVault, parseVault, readVault, unlockVault, WrongPassword } from './vault.ts';

const contents = someContents();
const PASSWORD = 'caf\u00e9 au lait';
let vault;

beforeAll(async () => {
  vault = parseVault(JSON.parse(JSON.stringify((await createVault(PASSWORD, contents)).vault)));
});

it('opens with its password in either Unicode normal form', async () => {
  for (const form of ['NFC', 'NFD']) {
    expect(await readVault(vault, await unlockVault(vault, PASSWORD.normalize(form)))).toEqual(contents);
  }
});

it('seals its key under Argon2id with 64 MiB and 3 passes, as another implementation confirms', async () => {
  const passwordKey = argon2id(PASSWORD, Buffer.from(vault.argon2id.salt, 'base64'), { m: 65536, t: 3, p: 1 });
  const sealed = Buffer.from(vault.sealedKey, 'base64');
  const padded = gcm(passwordKey, sealed.subarray(0, 12), Buffer.from('vault/key')).decrypt(sealed.subarray(12));
  expect(await readVault(vault, padded.subarray(4, 36))).toEqual(contents);
});

it.each(['cafe au lait', ''])('calls the password "%s" wrong', async password => {
  await expect(unlockVault(vault, password)).rejects.toThrow(WrongPassword);
});

it('refuses a short password and says how long one must be', async () => {
  await expect(createVault('short', contents)).rejects.toThrow('at least 8 characters. This one has 5.');
});

it('tells damage from a wrong password', async () => {
  const damaged = { ...vault, sealedContents: vault.sealedKey };
  await expect(readVault(damaged, await unlockVault(damaged, PASSWORD))).rejects.toThrow(DamagedVault);
  for (const stored of ['text', {}, { ...vault, sealedKey: '%' }, { ...vault, argon2id: {} }, damaged]) {
    expect(() => parseVault(stored)).toThrow(DamagedVault);
  }
});

it('refuses a vault from a newer version', () => {
  expect(() => parseVault({ format: 2 })).toThrow('newer Gloam');
});
