// The terms of a multi-scalar multiplication, as flat bytes that can be cut up and posted to workers.
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';
import {
  IDENTITY_FLAG,
  LARGER_Y_FLAG,
  ORDER,
  POINT_BYTES,
  SCALAR_BYTES,
  type GroupName,
} from '../bls12-377/parameters.ts';

export interface Terms {
  readonly group: GroupName;
  /** Uncompressed points of the group, from a trusted source. */
  readonly points: Uint8Array;
  /** A little-endian integer below the group's order for each point. */
  readonly scalars: Uint8Array;
}

export const SCALAR_WORDS = SCALAR_BYTES / 4;

export const termCount = ({ scalars }: Terms): number => scalars.length / SCALAR_BYTES;

export interface Selection {
  /** Which points take part. */
  readonly indices: number[];
  /** Their scalars, in 32-bit words, with a word to spare at the end. */
  readonly scalars: Uint32Array;
  /** How many scalars are long. The short ones, mostly bits, cost next to nothing. */
  readonly longCount: number;
}

/**
 * Drops the terms that are zero, and merges those whose points are equal or opposite. A proving key repeats about one
 * point in thirty, and two of those in one bucket would leave the fast path.
 */
export function selectTerms(terms: Terms): Selection {
  const { points } = terms;
  const [count, size] = [termCount(terms), POINT_BYTES[terms.group]];
  if (points.length !== count * size)
    throw new RangeError(`${count} scalars do not match ${points.length / size} points.`);
  const scalars = new Uint32Array(count * SCALAR_WORDS + 1);
  const scalarBytes = new Uint8Array(scalars.buffer);
  scalarBytes.set(terms.scalars);
  const scalarAt = (i: number) => scalarBytes.subarray(i * SCALAR_BYTES, (i + 1) * SCALAR_BYTES);
  const flagsOf = (i: number): number => points[(i + 1) * size - 1]!;

  // An open-addressed table of places in `indices`, counted from 1, by the first bytes of x.
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 1)));
  const indices: number[] = [];
  function slotOf(i: number): number {
    const at = i * size;
    let slot = (points[at]! | (points[at + 1]! << 8) | (points[at + 2]! << 16)) & (table.length - 1);
    for (; table[slot]; slot = (slot + 1) & (table.length - 1)) {
      const other = indices[table[slot]! - 1]! * size;
      let same = 0;
      while (same < size / 2 && points[at + same] === points[other + same]) same++;
      if (same === size / 2) break;
    }
    return slot;
  }

  let longCount = 0;
  for (let i = 0; i < count; i++) {
    let upper = 0;
    for (let word = 1; word < SCALAR_WORDS; word++) upper |= scalars[i * SCALAR_WORDS + word]!;
    if (flagsOf(i) & IDENTITY_FLAG || (upper | scalars[i * SCALAR_WORDS]!) === 0) continue;
    const slot = slotOf(i);
    const place = table[slot]! - 1;
    if (place < 0) {
      scalars.copyWithin(indices.length * SCALAR_WORDS, i * SCALAR_WORDS, (i + 1) * SCALAR_WORDS);
      table[slot] = indices.push(i);
      if (upper) longCount++;
    } else {
      const sign = (flagsOf(i) ^ flagsOf(indices[place]!)) & LARGER_Y_FLAG ? -1n : 1n;
      const sum = bytesToNumberLE(scalarAt(place)) + sign * bytesToNumberLE(scalarAt(i));
      scalarAt(place).set(numberToBytesLE((sum + ORDER) % ORDER, SCALAR_BYTES));
    }
  }
  return { indices, scalars, longCount };
}
