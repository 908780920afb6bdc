// The two prime fields of decaf377, and the ways in which the protocol turns bytes into their elements.
import { Field } from '@noble/curves/abstract/modular.js';
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';
import { blake2b } from '@noble/hashes/blake2.js';
import { utf8ToBytes } from '@noble/hashes/utils.js';

/** The field of coordinates, hashes and commitments. It is also the scalar field of BLS12-377. */
export const Fq = Field(0x12ab655e9a2ca55660b44d1e5c37b00159aa76fed00000010a11800000000001n, { isLE: true });

/** The field of scalars, whose order is the group's. */
export const Fr = Field(0x04aad957a68b2955982d1347970dec005293a3afc43c8afeb95aee9ac33fd9ffn, { isLE: true });

/** Little-endian bytes of any length, reduced modulo q. */
export const reduceToFq = (bytes: Uint8Array): bigint => bytesToNumberLE(bytes) % Fq.ORDER;

/** Little-endian bytes of any length, reduced modulo r. */
export const reduceToFr = (bytes: Uint8Array): bigint => bytesToNumberLE(bytes) % Fr.ORDER;

/** The element of Fq that `bytes` encode, if they are its one canonical encoding. */
export function parseFq(bytes: Uint8Array): bigint | undefined {
  if (bytes.length !== 32) return undefined;
  const value = bytesToNumberLE(bytes);
  return value < Fq.ORDER ? value : undefined;
}

/** Like `parseFq`, but throws on invalid bytes, with `name` in the message. */
export function requireFq(bytes: Uint8Array | undefined, name: string): bigint {
  const value = bytes && parseFq(bytes);
  if (value === undefined) throw new RangeError(`The ${name} is not a 32-byte field element.`);
  return value;
}

/** The 32 little-endian bytes of an element of either field. */
export const fieldBytes = (value: bigint): Uint8Array<ArrayBuffer> => new Uint8Array(numberToBytesLE(value, 32));

/** The Poseidon domain separator that the protocol derives from a label. */
export const domainSeparator = (label: string): bigint => reduceToFq(blake2b(utf8ToBytes(label)));
