// The vault holds the phrases. A random vault key seals the contents, and the password seals that key.
import { GloamError } from '@gloam/protocol/errors';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { base64 } from '@scure/base';
import { argon2id } from 'hash-wasm';
import { canonicalPassword, checkNewPassword, PASSWORD_LENGTH } from './password.ts';
import { type Bytes, importSealingKey, randomBytes, seal, unseal } from './seal.ts';
import { isVaultContents, type VaultContents } from './vault-contents.ts';

const FORMAT_VERSION = 1;
const KEY_PLACE = 'vault/key';
const CONTENTS_PLACE = 'vault/contents';
const SALT_BYTES = 16;
const COST = { memoryKiB: 64 * 1024, passes: 3, lanes: 1 };
/** A file names its own cost, and must not be able to hang the wallet or exhaust its memory. */
const MAX_COST: typeof COST = { memoryKiB: 256 * 1024, passes: 8, lanes: 4 };

/** The stored form. Byte strings are base64. */
export interface Vault {
  format: number;
  argon2id: typeof COST & { salt: string };
  sealedKey: string;
  sealedContents: string;
  /** Tells damage from a wrong password, which the cipher cannot. It is no defence against tampering. */
  checksum: string;
}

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

function withChecksum({ argon2id: kdf, sealedKey, sealedContents }: Omit<Vault, 'format' | 'checksum'>): Vault {
  const { memoryKiB, passes, lanes, salt } = kdf;
  const fields = [memoryKiB, passes, lanes, salt, sealedKey, sealedContents].join(' ');
  const checksum = bytesToHex(sha256(utf8ToBytes(fields)));
  return { format: FORMAT_VERSION, argon2id: { memoryKiB, passes, lanes, salt }, sealedKey, sealedContents, checksum };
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

function isWhole(vault: Vault): boolean {
  const { format, argon2id: kdf, sealedKey, sealedContents, checksum } = vault;
  const inBounds = (name: keyof typeof COST): boolean =>
    Number.isInteger(kdf[name]) && kdf[name] >= COST[name] && kdf[name] <= MAX_COST[name];
  try {
    return (
      format === FORMAT_VERSION &&
      (['memoryKiB', 'passes', 'lanes'] as const).every(inBounds) &&
      bytesOf(kdf.salt).length === SALT_BYTES &&
      [sealedKey, sealedContents].every(text => bytesOf(text).length > 0) &&
      withChecksum(vault).checksum === checksum
    );
  } catch {
    return false;
  }
}

/** Checks what storage or a file gave back, without the password. */
export function parseVault(stored: unknown): Vault {
  const vault = (stored ?? {}) as Vault;
  if (Number.isInteger(vault.format) && vault.format > FORMAT_VERSION) throw new NewerVault();
  if (!isWhole(vault)) throw new DamagedVault();
  return withChecksum(vault);
}

/** The same vault, under the same password, with other contents. */
export async function writeVault(
  vault: Pick<Vault, 'argon2id' | 'sealedKey'>,
  key: Uint8Array,
  contents: VaultContents,
): Promise<Vault> {
  // What `readVault` would call damaged must never take the place of what it can read.
  if (!isVaultContents(contents))
    throw new GloamError('invalid_argument', 'Gloam cannot store that, and changed nothing.');
  const plaintext = utf8ToBytes(JSON.stringify(contents));
  const sealedContents = base64.encode(await seal(await importSealingKey(key), CONTENTS_PLACE, plaintext));
  plaintext.fill(0);
  return withChecksum({ ...vault, sealedContents });
}

export async function createVault(password: string, contents: VaultContents): Promise<{ vault: Vault; key: Bytes }> {
  checkNewPassword(password);
  const key = randomBytes(32);
  const kdf = { ...COST, salt: base64.encode(randomBytes(SALT_BYTES)) };
  const sealedKey = base64.encode(await seal(await passwordKey(password, kdf), KEY_PLACE, key));
  return { vault: await writeVault({ argon2id: kdf, sealedKey }, key, contents), key };
}

/** The vault key, which opens the contents for as long as the wallet is unlocked. */
export async function unlockVault(vault: Vault, password: string): Promise<Bytes> {
  if (password === '' || [...canonicalPassword(password)].length > PASSWORD_LENGTH.max) throw new WrongPassword();
  const key = await unseal(await passwordKey(password, vault.argon2id), KEY_PLACE, bytesOf(vault.sealedKey));
  if (!key) throw new WrongPassword();
  return key;
}

export async function readVault(vault: Vault, key: Uint8Array): Promise<VaultContents> {
  try {
    const plaintext = await unseal(await importSealingKey(key), CONTENTS_PLACE, bytesOf(vault.sealedContents));
    const contents: unknown = JSON.parse(new TextDecoder().decode(plaintext));
    plaintext?.fill(0);
    if (isVaultContents(contents)) return contents;
  } catch {
    // The parser's message would quote the plaintext.
  }
  throw new DamagedVault();
}
