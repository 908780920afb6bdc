// The terms of a multi-scalar multiplication, as flat bytes that can be cut up and posted to workers.
import { numberToBytesLE } from '@noble/curves/utils.js';
import {
  type GroupName,
  IDENTITY_FLAG,
  LARGER_Y_FLAG,
  ORDER,
  POINT_BYTES,
  SCALAR_BYTES,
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
  /** The indices of the points that take part. */
  readonly indices: number[];
  /** For each of those points, the index of its scalar in `scalars`. */
  readonly scalarNumbers: Int32Array;
  /** The distinct scalars, in 32-bit words, with a word to spare at the end. */
  readonly scalars: Uint32Array;
  readonly scalarCount: number;
}

/**
 * Returns a function that takes a record's index, and returns the earliest index passed to it whose record has the same
 * first `length` bytes. It uses an open-addressed hash table, keyed by a record's first three bytes.
 */
function firstEqualIn(records: Uint8Array, size: number, length: number): (index: number) => number {
  const table = new Int32Array(2 ** Math.ceil(Math.log2((2 * records.length) / size + 1))).fill(-1);
  return index => {
    const at = index * size;
    let slot = (records[at]! | (records[at + 1]! << 8) | (records[at + 2]! << 16)) & (table.length - 1);
    for (; table[slot]! >= 0; slot = (slot + 1) & (table.length - 1)) {
      const other = table[slot]! * size;
      let same = 0;
      while (same < length && records[at + same] === records[other + same]) same++;
      if (same === length) return table[slot]!;
    }
    return (table[slot] = index);
  };
}

const ORDER_WORDS = new Uint32Array(Uint8Array.from(numberToBytesLE(ORDER, SCALAR_BYTES)).buffer);

/** Adds or subtracts the scalar that starts at `from`, modulo the order. */
function addScalar(words: Uint32Array, at: number, from: number, sign: 1 | -1): void {
  /** Returns the carry. */
  function add(other: Uint32Array, start: number, factor: number): number {
    let carry = 0;
    for (let word = 0; word < SCALAR_WORDS; word++) {
      const sum = words[at + word]! + factor * other[start + word]! + carry;
      words[at + word] = sum;
      carry = Math.floor(sum / 2 ** 32);
    }
    return carry;
  }
  const carry = add(words, from, sign) + (sign > 0 ? add(ORDER_WORDS, 0, -1) : 0);
  if (carry < 0) add(ORDER_WORDS, 0, 1);
}

/**
 * Drops the terms that are zero, and merges those whose points are equal or opposite, which would leave the fast path
 * if they met in a bucket. A proving key repeats about one point in thirty. Changes `words`, the scalars, in place.
 */
function distinctPoints({ group, points }: Terms, words: Uint32Array): number[] {
  const size = POINT_BYTES[group];
  const firstWithSameX = firstEqualIn(points, size, size / 2);

  const flagsOf = (i: number): number => points[(i + 1) * size - 1]!;
  const indices: number[] = [];
  for (let i = 0; i < points.length / size; i++) {
    let bits = 0;
    for (let word = 0; word < SCALAR_WORDS; word++) bits |= words[i * SCALAR_WORDS + word]!;
    if (bits === 0 || flagsOf(i) & IDENTITY_FLAG) continue;
    const first = firstWithSameX(i);
    if (first === i) {
      indices.push(i);
    } else {
      addScalar(words, first * SCALAR_WORDS, i * SCALAR_WORDS, (flagsOf(i) ^ flagsOf(first)) & LARGER_Y_FLAG ? -1 : 1);
    }
  }
  return indices;
}

/**
 * Groups the points that share a scalar, so that they are added once instead of once in each window. Most shared
 * scalars are 1.
 */
export function selectTerms(terms: Terms): Selection {
  const count = termCount(terms);
  const pointCount = terms.points.length / POINT_BYTES[terms.group];
  if (count !== pointCount) throw new RangeError(`${count} scalars do not match ${pointCount} points.`);
  const bytes = new Uint8Array(terms.scalars);
  const words = new Uint32Array(bytes.buffer);
  const indices = distinctPoints(terms, words);

  const firstWithSameScalar = firstEqualIn(bytes, SCALAR_BYTES, SCALAR_BYTES);
  const numberOfTerm = new Int32Array(count);
  const scalarNumbers = new Int32Array(indices.length);
  const scalars = new Uint32Array(indices.length * SCALAR_WORDS + 1);
  let scalarCount = 0;
  indices.forEach((i, place) => {
    const first = firstWithSameScalar(i);
    if (first === i) {
      for (let word = 0; word < SCALAR_WORDS; word++) {
        scalars[scalarCount * SCALAR_WORDS + word] = words[i * SCALAR_WORDS + word]!;
      }
      numberOfTerm[i] = scalarCount++;
    }
    scalarNumbers[place] = numberOfTerm[first]!;
  });
  return { indices, scalarNumbers, scalars, scalarCount };
}
