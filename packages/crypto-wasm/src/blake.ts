// The protocol's two uses of BLAKE2b. Each has a label of up to 16 bytes as its personalization.
import { blake2b } from '@noble/hashes/blake2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';

/** 64 bytes from `input`, under `key` if there is one. */
export const expand = (label: string, input: Uint8Array, key?: Uint8Array): Uint8Array =>
  blake2b(input, { personalization: utf8ToBytes(label.padEnd(16, '\0')), ...(key && { key }) });

/** A 32-byte cipher key from the concatenation of `parts`. */
export const deriveKey = (label: string, ...parts: Uint8Array[]): Uint8Array<ArrayBuffer> =>
  new Uint8Array(blake2b(concatBytes(...parts), { personalization: utf8ToBytes(label), dkLen: 32 }));
