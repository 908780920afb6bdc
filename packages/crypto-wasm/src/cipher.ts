// ChaCha20-Poly1305 as the protocol uses it: a key encrypts at most one message of each kind, so the kind is the nonce.
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { deriveKey } from './blake.ts';

const TAG_BYTES = 16;

const KINDS = { note: 0, memoKey: 1, swap: 2, memo: 3 };
type Kind = keyof typeof KINDS;

function nonceOf(kind: Kind): Uint8Array {
  const nonce = new Uint8Array(12);
  nonce[0] = KINDS[kind];
  return nonce;
}

/** The result of `decrypt`, or undefined if it throws. */
function tryDecrypt(decrypt: () => Uint8Array): Uint8Array<ArrayBuffer> | undefined {
  try {
    return new Uint8Array(decrypt());
  } catch {
    // A wrong key or a wrong length is the usual case in trial decryption: the payload is not the wallet's.
    return undefined;
  }
}

export const seal = (key: Uint8Array, kind: Kind, plaintext: Uint8Array): Uint8Array<ArrayBuffer> =>
  new Uint8Array(chacha20poly1305(key, nonceOf(kind)).encrypt(plaintext));

/** The plaintext, if `ciphertext` is authentic under `key` and holds exactly `length` bytes. */
export const open = (
  key: Uint8Array,
  kind: Kind,
  ciphertext: Uint8Array | undefined,
  length: number,
): Uint8Array<ArrayBuffer> | undefined =>
  ciphertext?.length === length + TAG_BYTES
    ? tryDecrypt(() => chacha20poly1305(key, nonceOf(kind)).decrypt(ciphertext))
    : undefined;

/** The key of an output's note and of its wrapped memo key. */
export const notePayloadKey = (sharedSecret: Uint8Array, ephemeralKey: Uint8Array): Uint8Array<ArrayBuffer> =>
  deriveKey('Penumbra_Payload', sharedSecret, ephemeralKey);
