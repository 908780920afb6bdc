// Reading a field that protobuf lets be absent or of any length. Each `reason` is the real node's.
import { decode, type Element } from '@gloam/crypto-wasm/decaf377';
import { parseFq } from '@gloam/crypto-wasm/fields';
import { ensure } from './rejection.ts';

export const PROOF_BYTES = 192;
export const SIGNATURE_BYTES = 64;

type Wrapped = { inner: Uint8Array } | undefined;

export function present<T>(value: T | undefined, reason: string): T {
  ensure(value, reason);
  return value;
}

export function sized(bytes: Uint8Array, length: number, reason: string): Uint8Array {
  ensure(bytes.length === length, reason);
  return bytes;
}

export function fieldElement(bytes: Uint8Array, reason: string): Uint8Array {
  ensure(parseFq(bytes) !== undefined, reason);
  return bytes;
}

export const balanceCommitmentOf = (commitment: Wrapped): Element =>
  present(
    decode(present(commitment, 'missing balance commitment').inner),
    'malformed balance commitment: Invalid valid commitment',
  );
