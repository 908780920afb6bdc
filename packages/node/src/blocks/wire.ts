// Reads protobuf without copying. Nearly all of a chain is empty blocks and other people's notes, and decoding them
// into generated messages would cost more than the rest of sync together.
import { malformed } from '../errors.ts';

/** A position in a message, and the field that was read last. */
export interface Cursor {
  bytes: Uint8Array;
  at: number;
  end: number;
  field: number;
  /** A varint's value. It is exact below 2⁵³. */
  value: number;
  /** Where the bytes of a length-delimited field start. They end at `at`; any other field has none. */
  start: number;
}

const VARINT = 0;
const FIXED_64 = 1;
const BYTES = 2;
const FIXED_32 = 5;

const damaged = () => malformed('a damaged message');

export const cursorOver = (bytes: Uint8Array, at = 0, end = bytes.length): Cursor => ({
  bytes,
  at,
  end,
  field: 0,
  value: 0,
  start: at,
});

function varint(cursor: Cursor): number {
  let value = 0;
  for (let scale = 1; cursor.at < cursor.end && scale < 2 ** 70; scale *= 128) {
    const byte = cursor.bytes[cursor.at++]!;
    value += (byte & 127) * scale;
    if (byte < 128) return value;
  }
  throw damaged();
}

/**
 * The number of bytes left in a field, after its tag and any varint value. It reads a length prefix, if there is one.
 */
function readSize(cursor: Cursor, wireType: number): number {
  switch (wireType) {
    case VARINT:
      return 0;
    case BYTES:
      return varint(cursor);
    case FIXED_64:
      return 8;
    case FIXED_32:
      return 4;
    default:
      throw damaged();
  }
}

/** Reads the next field, if there is one. */
export function nextField(cursor: Cursor): boolean {
  if (cursor.at === cursor.end) return false;
  const tag = varint(cursor);
  const type = tag & 7;
  cursor.field = tag >>> 3;
  cursor.value = type === VARINT ? varint(cursor) : 0;
  const size = readSize(cursor, type);
  if (size > cursor.end - cursor.at) throw damaged();
  cursor.at += size;
  cursor.start = type === BYTES ? cursor.at - size : cursor.at;
  return true;
}

/** A cursor over the message in the field that was read last. */
export const inside = ({ bytes, start, at }: Cursor): Cursor => cursorOver(bytes, start, at);

/** A view of the bytes in the field that was read last. */
export const bytesOf = ({ bytes, start, at }: Cursor): Uint8Array => bytes.subarray(start, at);

/** Follows a path of nested field numbers from the field that was read last. A missing field reads as empty. */
export function descend(cursor: Cursor, ...fields: number[]): Cursor {
  for (const field of fields) {
    cursor = inside(cursor);
    while (cursor.field !== field) {
      if (!nextField(cursor)) return cursorOver(cursor.bytes, 0, 0);
    }
  }
  return cursor;
}
