// A random vault key seals the contents, and each recovery phrase separately. The password seals that key.
import { GloamError } from '@gloam/protocol';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { base64 } from '@scure/base';
import { argon2id } from 'hash-wasm';
import * as v from 'valibot';
import { canonicalPassword, checkNewPassword, PASSWORD_LENGTH } from './password.ts';
import { type Bytes, importSealingKey, randomBytes, seal, unseal } from './seal.ts';
import { base64Of, hasSecret, isVaultContents, type VaultContents } from './vault-contents.ts';

const FORMAT_VERSION = 2;
const KEY_PLACE = 'vault/key';
const CONTENTS_PLACE = 'vault/contents';
const phrasePlace = (walletId: string): string => `vault/phrase/${walletId}`;
const SALT_BYTES = 16;
const COST = { memoryKiB: 64 * 1024, passes: 3, lanes: 1 };
/** A vault file states its own Argon2 cost, and must not be able to hang the wallet or exhaust its memory. */
const MAX_COST: typeof COST = { memoryKiB: 256 * 1024, passes: 8, lanes: 4 };

const cost = (name: keyof typeof COST) =>
  v.pipe(v.number(), v.integer(), v.minValue(COST[name]), v.maxValue(MAX_COST[name]));
const sealed = base64Of(length => length > 0);

/** The stored form. Byte strings are base64. */
const Vault = v.object({
  format: v.picklist([1, FORMAT_VERSION]),
  argon2id: v.object({
    memoryKiB: cost('memoryKiB'),
    passes: cost('passes'),
    lanes: cost('lanes'),
    salt: base64Of(length => length === SALT_BYTES),
  }),
  sealedKey: sealed,
  sealedContents: sealed,
  /** By the wallet's id. Format 1 has the phrases among the contents instead. */
  sealedPhrases: v.optional(v.record(v.string(), sealed)),
  /** Distinguishes damage from a wrong password, which the cipher cannot. It is no defence against tampering. */
  checksum: v.string(),
});
export type Vault = v.InferOutput<typeof Vault>;

/** By the wallet's full viewing key, which stays the same when a backup's wallet is merged into one with another id. */
export type Phrases = ReadonlyMap<string, string>;

export class WrongPassword extends GloamError {
  constructor(which = 'That password') {
    super('unauthenticated', `${which} is wrong. Check Caps Lock and the keyboard layout, and try again.`);
  }
}

export class DamagedVault extends GloamError {
  constructor() {
    super('data_loss', 'The vault is damaged and was left as it is. Your recovery phrase still restores the wallet.');
  }
}

export class NewerVault extends GloamError {
  constructor() {
    super('failed_precondition', 'This was saved by a newer Gloam and was left as it is. Update Gloam to open it.');
  }
}

const bytesOf = (text: string): Bytes => new Uint8Array(base64.decode(text));

function checksumOf({ argon2id: kdf, sealedKey, sealedContents, sealedPhrases = {} }: Omit<Vault, 'checksum'>): string {
  const phrases = Object.entries(sealedPhrases)
    .map(entry => entry.join(' '))
    .sort();
  const fields = [kdf.memoryKiB, kdf.passes, kdf.lanes, kdf.salt, sealedKey, sealedContents, ...phrases];
  return bytesToHex(sha256(utf8ToBytes(fields.join(' '))));
}

async function passwordKey(
  password: string,
  { memoryKiB, passes, lanes, salt }: Vault['argon2id'],
): Promise<CryptoKey> {
  return importSealingKey(
    await argon2id({
      password: canonicalPassword(password),
      salt: bytesOf(salt),
      memorySize: memoryKiB,
      iterations: passes,
      parallelism: lanes,
      hashLength: 32,
      outputType: 'binary',
    }),
  );
}

async function sealText(key: Uint8Array, place: string, text: string): Promise<string> {
  const plaintext = utf8ToBytes(text);
  const bytes = await seal(await importSealingKey(key), place, plaintext);
  plaintext.fill(0);
  return base64.encode(bytes);
}

async function unsealText(key: Uint8Array, place: string, text = ''): Promise<string> {
  const plaintext = await unseal(await importSealingKey(key), place, bytesOf(text));
  if (!plaintext) throw new DamagedVault();
  const opened = new TextDecoder().decode(plaintext);
  plaintext.fill(0);
  return opened;
}

/** Checks what storage or a file gave back, without the password. */
export function parseVault(stored: unknown): Vault {
  if (v.is(v.object({ format: v.pipe(v.number(), v.integer(), v.gtValue(FORMAT_VERSION)) }), stored))
    throw new NewerVault();
  const { success, output: vault } = v.safeParse(Vault, stored);
  const isIntact = success && vault.checksum === checksumOf(vault) && (vault.format === 1) === !vault.sealedPhrases;
  if (!isIntact) throw new DamagedVault();
  return vault;
}

/**
 * Seals new contents under the same password. `phrases` has the phrases that the vault lacks. Existing ones stay
 * sealed as they are, and those of removed wallets are dropped.
 */
export async function writeVault(
  vault: Pick<Vault, 'argon2id' | 'sealedKey' | 'sealedPhrases'>,
  key: Uint8Array,
  contents: VaultContents,
  phrases: Phrases = new Map(),
): Promise<Vault> {
  // Contents that `readVault` would reject as damaged must never replace a readable vault.
  const invalidContents = new GloamError('invalid_argument', 'Gloam cannot store that, and changed nothing.');
  if (!isVaultContents(contents)) throw invalidContents;
  const sealedPhrases: Record<string, string> = {};
  for (const { id, fullViewingKey } of contents.wallets.filter(hasSecret)) {
    const phrase = phrases.get(fullViewingKey);
    const kept = vault.sealedPhrases?.[id] ?? (phrase && (await sealText(key, phrasePlace(id), phrase)));
    if (!kept) throw invalidContents;
    sealedPhrases[id] = kept;
  }
  const sealedContents = await sealText(key, CONTENTS_PLACE, JSON.stringify(contents));
  const next = {
    format: FORMAT_VERSION,
    argon2id: vault.argon2id,
    sealedKey: vault.sealedKey,
    sealedContents,
    sealedPhrases,
  } as const;
  return { ...next, checksum: checksumOf(next) };
}

export async function createVault(
  password: string,
  contents: VaultContents,
  phrases: Phrases,
): Promise<{ vault: Vault; key: Bytes }> {
  checkNewPassword(password);
  const key = randomBytes(32);
  const kdf = { ...COST, salt: base64.encode(randomBytes(SALT_BYTES)) };
  const sealedKey = base64.encode(await seal(await passwordKey(password, kdf), KEY_PLACE, key));
  return { vault: await writeVault({ argon2id: kdf, sealedKey }, key, contents, phrases), key };
}

/** The vault key, which opens the rest for as long as the wallet is unlocked. */
export async function unlockVault(vault: Vault, password: string): Promise<Bytes> {
  if (password === '' || [...canonicalPassword(password)].length > PASSWORD_LENGTH.max) throw new WrongPassword();
  const key = await unseal(await passwordKey(password, vault.argon2id), KEY_PLACE, bytesOf(vault.sealedKey));
  if (!key) throw new WrongPassword();
  return key;
}

async function unsealContents(vault: Vault, key: Uint8Array): Promise<unknown> {
  try {
    return JSON.parse(await unsealText(key, CONTENTS_PLACE, vault.sealedContents));
  } catch {
    // The parser's message would quote the plaintext.
    throw new DamagedVault();
  }
}

const Format1Contents = v.looseObject({
  wallets: v.array(v.looseObject({ fullViewingKey: v.string(), phrase: v.optional(v.pipe(v.string(), v.nonEmpty())) })),
});

/** Converts a vault to the current format. Returns the same object if it is already in that format. */
export async function upgradeVault(vault: Vault, key: Uint8Array): Promise<Vault> {
  if (vault.format === FORMAT_VERSION) return vault;
  const old = await unsealContents(vault, key);
  if (!v.is(Format1Contents, old)) throw new DamagedVault();
  const wallets = old.wallets.map(({ phrase, ...wallet }) => ({
    ...wallet,
    signer: { kind: phrase ? 'phrase' : 'view-only' },
  }));
  const contents = { ...old, wallets };
  if (!isVaultContents(contents)) throw new DamagedVault();
  const phrases = old.wallets.flatMap(({ fullViewingKey, phrase }) =>
    phrase ? [[fullViewingKey, phrase] as const] : [],
  );
  return writeVault(vault, key, contents, new Map(phrases));
}

/** The vault must be in the current format. No phrase is decrypted. */
export async function readVault(vault: Vault, key: Uint8Array): Promise<VaultContents> {
  const contents = await unsealContents(vault, key);
  if (!isVaultContents(contents)) throw new DamagedVault();
  return contents;
}

export const readPhrase = (vault: Vault, key: Uint8Array, walletId: string): Promise<string> =>
  unsealText(key, phrasePlace(walletId), vault.sealedPhrases?.[walletId]);

/** Every phrase, for sealing them under another key. */
export async function readPhrases(vault: Vault, key: Uint8Array, { wallets }: VaultContents): Promise<Phrases> {
  const signing = wallets.filter(hasSecret);
  return new Map(
    await Promise.all(
      signing.map(async ({ id, fullViewingKey }) => [fullViewingKey, await readPhrase(vault, key, id)] as const),
    ),
  );
}
