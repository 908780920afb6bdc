// Reading a field that protobuf lets be absent or of any length.
import { decode, type Element } from '@gloam/crypto-wasm/decaf377';
import { parseFq } from '@gloam/crypto-wasm/fields';
import { ensure } from './rejection.ts';

export const PROOF_BYTES = 192;
export const SIGNATURE_BYTES = 64;

export function present<T>(value: T | undefined, name: string): T {
  ensure(value, `missing ${name}`);
  return value;
}

export function sized(bytes: Uint8Array | undefined, length: number, name: string): Uint8Array {
  const found = present(bytes, name);
  ensure(found.length === length, `malformed ${name}: expected ${length} bytes, found ${found.length}`);
  return found;
}

export function fieldElement(bytes: Uint8Array | undefined, name: string): Uint8Array {
  const found = present(bytes, name);
  ensure(parseFq(found) !== undefined, `malformed ${name}: not a field element`);
  return found;
}

export function groupElement(bytes: Uint8Array | undefined, name: string): Element {
  const element = decode(present(bytes, name));
  ensure(element, `malformed ${name}: not a decaf377 element`);
  return element;
}
