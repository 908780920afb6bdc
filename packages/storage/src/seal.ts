import { utf8ToBytes } from '@noble/hashes/utils.js';

export type Bytes = Uint8Array<ArrayBuffer>;

const NONCE_BYTES = 12;
const LENGTH_BYTES = 4;
/** Plaintexts grow to a multiple of this, so that a record's size does not single out a transaction on the chain. */
const PADDING = 512;

export const randomBytes = (length: number): Bytes => crypto.getRandomValues(new Uint8Array(length));

export const importSealingKey = (key: Uint8Array): Promise<CryptoKey> =>
  crypto.subtle.importKey('raw', new Uint8Array(key), 'AES-GCM', false, ['encrypt', 'decrypt']);

const gcm = (iv: Bytes, place: string): AesGcmParams => ({ name: 'AES-GCM', iv, additionalData: utf8ToBytes(place) });

/** AES-256-GCM under a random nonce. `place` is the associated data, so the result cannot be moved elsewhere. */
export async function seal(key: CryptoKey, place: string, plaintext: Uint8Array): Promise<Bytes> {
  const padded = new Uint8Array(Math.ceil((LENGTH_BYTES + plaintext.length) / PADDING) * PADDING);
  new DataView(padded.buffer).setUint32(0, plaintext.length);
  padded.set(plaintext, LENGTH_BYTES);

  const nonce = randomBytes(NONCE_BYTES);
  const ciphertext = new Uint8Array(await crypto.subtle.encrypt(gcm(nonce, place), key, padded));
  padded.fill(0);
  const sealed = new Uint8Array(NONCE_BYTES + ciphertext.length);
  sealed.set(nonce);
  sealed.set(ciphertext, NONCE_BYTES);
  return sealed;
}

/** The plaintext, or undefined if the key or `place` is wrong, or a byte has changed. */
export async function unseal(key: CryptoKey, place: string, sealed: Bytes): Promise<Bytes | undefined> {
  try {
    const nonce = sealed.subarray(0, NONCE_BYTES);
    const padded = await crypto.subtle.decrypt(gcm(nonce, place), key, sealed.subarray(NONCE_BYTES));
    return new Uint8Array(padded, LENGTH_BYTES, new DataView(padded).getUint32(0));
  } catch {
    // WebCrypto gives no reason for a failed decryption. Each caller reports it as damage or as a wrong password.
    return undefined;
  }
}
