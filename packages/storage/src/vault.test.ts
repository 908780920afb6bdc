import { gcm } from '@noble/ciphers/aes.js';
import { argon2id } from '@noble/hashes/argon2.js';
import { beforeAll, expect, it } from 'vitest';
import { phrasesOf, someContents, someWallet, VIEW_ONLY } from './test-support/contents.ts';
import { addWallet, removeWallet } from './vault-edits.ts';
import {
  createVault,
  DamagedVault,
  parseVault,
  readPhrase,
  readVault,
  unlockVault,
  writeVault,
  WrongPassword,
} from './vault.ts';

const contents = someContents([someWallet('First'), someWallet('Second'), someWallet('Watched', VIEW_ONLY)]);
const [first, second, watched] = contents.wallets;
const phrases = phrasesOf([first, second]);
const PASSWORD = 'caf\u00e9 au lait';
let vault;

beforeAll(async () => {
  vault = parseVault(JSON.parse(JSON.stringify((await createVault(PASSWORD, contents, phrases)).vault)));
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

it('seals each phrase by itself, leaves it sealed through a change, and drops it with its wallet', async () => {
  const key = await unlockVault(vault, PASSWORD);
  expect(JSON.stringify(await readVault(vault, key))).not.toContain('secret words');
  expect(await readPhrase(vault, key, second.id)).toBe('the secret words of Second');
  await expect(readPhrase(vault, key, watched.id)).rejects.toThrow(DamagedVault);
  const swapped = { ...vault, sealedPhrases: { [first.id]: vault.sealedPhrases[second.id] } };
  await expect(readPhrase(swapped, key, first.id)).rejects.toThrow(DamagedVault);

  const { sealedPhrases } = await writeVault(vault, key, removeWallet(contents, first.id));
  expect(sealedPhrases).toEqual({ [second.id]: vault.sealedPhrases[second.id] });
  await expect(writeVault(vault, key, addWallet(contents, someWallet('No phrase')))).rejects.toThrow('changed nothing');
});

it.each(['cafe au lait', ''])('calls the password "%s" wrong', async password => {
  await expect(unlockVault(vault, password)).rejects.toThrow(WrongPassword);
});

it('refuses a short password and says how long one must be', async () => {
  await expect(createVault('short', contents, phrases)).rejects.toThrow('at least 8 characters. This one has 5.');
});

it('tells damage from a wrong password', async () => {
  const damaged = { ...vault, sealedContents: vault.sealedKey };
  await expect(readVault(damaged, await unlockVault(damaged, PASSWORD))).rejects.toThrow(DamagedVault);
  for (const stored of ['text', {}, { ...vault, sealedKey: '%' }, { ...vault, argon2id: {} }, damaged]) {
    expect(() => parseVault(stored)).toThrow(DamagedVault);
  }
});

it('refuses a vault from a newer version', () => {
  expect(() => parseVault({ format: 3 })).toThrow('newer Gloam');
});
