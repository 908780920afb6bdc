// The vault holds the phrase. A random vault key seals the contents, and the password seals that key.
import { GloamError } from '@gloam/protocol/errors';
import { base64 } from '@scure/base';
import { argon2id } from 'hash-wasm';
import { canonicalPassword, checkNewPassword } from './password.ts';
import { type Bytes, importSealingKey, randomBytes, seal, unseal } from './seal.ts';

const FORMAT_VERSION = 1;
const KEY_PLACE = 'vault/key';
const CONTENTS_PLACE = 'vault/contents';
const COST = { memoryKiB: 64 * 1024, passes: 3, lanes: 1 };

/** The stored form. Byte strings are base64. */
export interface Vault {
  format: number;
  argon2id: typeof COST & { salt: string };
  sealedKey: string;
  sealedContents: string;
}

/** What it takes to watch a wallet. None of it can spend. Byte strings are base64. */
export interface ViewingSide {
  fullViewingKey: string;
  databaseKey: string;
  /** Where the wallet's history begins, if that is known. */
  birthday?: { chainId: string; height: string; createdHere: boolean };
}

export interface VaultContents {
  wallets: { phrase: string; viewing: ViewingSide }[];
}

export class WrongPassword extends GloamError {
  constructor() {
    super('unauthenticated', 'That password is wrong. Check Caps Lock and the keyboard layout, and try again.');
  }
}

export class DamagedVault extends GloamError {
  constructor() {
    super('data_loss', 'The vault is damaged and was left as it is. Your recovery phrase still restores the wallet.');
  }
}

const bytesOf = (text: string): Bytes => new Uint8Array(base64.decode(text));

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

/** Checks the shape of what storage gave back. */
export function parseVault(stored: unknown): Vault {
  const { format, argon2id: kdf, sealedKey, sealedContents } = (stored ?? {}) as Partial<Vault>;
  if (typeof format === 'number' && format > FORMAT_VERSION) {
    throw new GloamError('failed_precondition', 'This vault was saved by a newer Gloam. Update Gloam to open it.');
  }
  if (format !== FORMAT_VERSION || !kdf || !sealedKey || !sealedContents) throw new DamagedVault();
  if (![kdf.memoryKiB, kdf.passes, kdf.lanes].every(cost => Number.isInteger(cost) && cost > 0))
    throw new DamagedVault();
  try {
    [kdf.salt, sealedKey, sealedContents].forEach(bytesOf);
  } catch {
    throw new DamagedVault();
  }
  return { format, argon2id: kdf, sealedKey, sealedContents };
}

export async function createVault(password: string, contents: VaultContents): Promise<{ vault: Vault; key: Bytes }> {
  checkNewPassword(password);
  const key = randomBytes(32);
  const kdf = { ...COST, salt: base64.encode(randomBytes(16)) };
  const plaintext = new TextEncoder().encode(JSON.stringify(contents));
  const vault = {
    format: FORMAT_VERSION,
    argon2id: kdf,
    sealedKey: base64.encode(await seal(await passwordKey(password, kdf), KEY_PLACE, key)),
    sealedContents: base64.encode(await seal(await importSealingKey(key), CONTENTS_PLACE, plaintext)),
  };
  return { vault, key };
}

/** The vault key, which opens the contents for as long as the wallet is unlocked. */
export async function unlockVault(vault: Vault, password: string): Promise<Bytes> {
  if (password === '') throw new WrongPassword();
  const key = await unseal(await passwordKey(password, vault.argon2id), KEY_PLACE, bytesOf(vault.sealedKey));
  if (!key) throw new WrongPassword();
  return key;
}

export async function readVault(vault: Vault, key: Uint8Array): Promise<VaultContents> {
  const plaintext = await unseal(await importSealingKey(key), CONTENTS_PLACE, bytesOf(vault.sealedContents));
  if (!plaintext) throw new DamagedVault();
  const contents = JSON.parse(new TextDecoder().decode(plaintext)) as VaultContents;
  plaintext.fill(0);
  return contents;
}
