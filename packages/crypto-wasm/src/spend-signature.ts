// decaf377-rdsa's spend authorization signatures.
import { bytesToNumberLE } from '@noble/curves/utils.js';
import { concatBytes } from '@noble/hashes/utils.js';
import { expand } from './blake.ts';
import { basepoint, decode, encode, equals, multiplyVariableTime } from './decaf377.ts';
import { Fr, reduceToFr } from './fields.ts';

export const hashToScalar = (...parts: Uint8Array[]): bigint =>
  reduceToFr(expand('decaf377-rdsa---', concatBytes(...parts)));

/** Each spend is signed under its own key, so that nobody can link it to the wallet's. */
export const randomizedKey = (key: Uint8Array, randomizer: Uint8Array): Uint8Array<ArrayBuffer> =>
  encode(decode(key)!.add(multiplyVariableTime(basepoint, reduceToFr(randomizer))));

export function verifySignature(key: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean {
  if (signature.length !== 64) return false;
  const commitment = signature.subarray(0, 32);
  const response = bytesToNumberLE(signature.subarray(32));
  const R = decode(commitment);
  const A = decode(key);
  if (!R || !A || response >= Fr.ORDER) return false;
  return equals(
    multiplyVariableTime(basepoint, response),
    R.add(multiplyVariableTime(A, hashToScalar(commitment, key, message))),
  );
}
