// The group operations that viewing needs, on 32-byte encodings.
import { decode, encode, encodeToCurve, multiplyVariableTime } from './decaf377.ts';
import { fieldBytes } from './fields.ts';

export const BASEPOINT = fieldBytes(8n);

export const isElement = (bytes: Uint8Array): boolean => decode(bytes) !== undefined;

/** `scalar` times the element that `bytes` encode, or undefined if they encode none. */
export function multiply(bytes: Uint8Array, scalar: bigint): Uint8Array<ArrayBuffer> | undefined {
  const point = decode(bytes);
  return point && encode(multiplyVariableTime(point, scalar));
}

/** The Elligator 2 map from a field element to the group. */
export const mapToGroup = (r: bigint): Uint8Array<ArrayBuffer> => encode(encodeToCurve(r));
