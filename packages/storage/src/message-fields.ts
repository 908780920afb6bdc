// Protobuf messages inside JSON, as the hex of their binary form.
import { Message } from '@bufbuild/protobuf';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import * as v from 'valibot';

/** The schema of a field that holds a message of this type. */
export const message = <T>(type: { fromBinary(bytes: Uint8Array): T }): v.GenericSchema<string, T> =>
  v.pipe(
    v.string(),
    v.transform(hex => type.fromBinary(hexToBytes(hex))),
  );

/** The same data with each message in hex, ready for JSON. */
export function withMessagesInHex(value: unknown): unknown {
  if (value instanceof Message) return bytesToHex(value.toBinary());
  if (Array.isArray(value)) return value.map(withMessagesInHex);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, withMessagesInHex(field)]));
}
