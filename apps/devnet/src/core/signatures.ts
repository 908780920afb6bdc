// Verification of decaf377-rdsa, the protocol's Schnorr signatures. It shares no code with the module that signs.
import {
  basepoint,
  decode,
  domainSeparator,
  type Element,
  encode,
  encodeToCurve,
  equals,
  Fr,
  multiplyVariableTime,
  poseidon,
  reduceToFr,
} from '@gloam/crypto-wasm';
import { bytesToNumberLE } from '@noble/curves/utils.js';
import { blake2b } from '@noble/hashes/blake2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';

export const SPEND_AUTH_GENERATOR: Element = basepoint;

/**
 * This is also the blinding generator of balance commitments. When a transaction's values cancel, the sum of its
 * commitments is therefore the binding verification key.
 */
export const BINDING_GENERATOR: Element = encodeToCurve(domainSeparator('decaf377-rdsa-binding'));

export const valueGenerator = (assetId: Uint8Array): Element =>
  encodeToCurve(poseidon(domainSeparator('penumbra.value.generator'), [bytesToNumberLE(assetId)]));

export const challenge = (nonce: Uint8Array, key: Element, message: Uint8Array): bigint =>
  reduceToFr(blake2b(concatBytes(nonce, encode(key), message), { personalization: utf8ToBytes('decaf377-rdsa---') }));

/** Whether `signature` is (R, s), both canonical, with s·G = R + c·key. */
export function verifySignature(generator: Element, key: Element, message: Uint8Array, signature: Uint8Array): boolean {
  const nonceBytes = signature.subarray(0, 32);
  const nonce = decode(nonceBytes);
  const s = bytesToNumberLE(signature.subarray(32));
  if (signature.length !== 64 || !nonce || s >= Fr.ORDER) return false;
  const c = challenge(nonceBytes, key, message);
  return equals(multiplyVariableTime(generator, s), nonce.add(multiplyVariableTime(key, c)));
}
