// A circuit as the build leaves it: the steps that compute its witness, and the values that its constraints multiply.
import { concatBytes } from '@noble/curves/utils.js';
import { fieldBytes } from '../fields.ts';

/** A step is its code, the number of the value that it writes, and then its operands. */
export const STEP = {
  /** A count, then that many pairs of a coefficient's number and a value's. Coefficients 0 and 1 are 1 and −1. */
  sum: 0,
  product: 1,
  quotient: 2,
  /** A value and a count. It writes that many of its bits, lowest first. */
  bits: 3,
  /** It writes whether a value is not zero, then its inverse or else 1. */
  nonzero: 4,
  /** It writes whether a value is a square, then its inverse square root as decaf377 defines that. */
  root: 5,
} as const;

export interface Program<Coefficients = bigint[]> {
  /** The first values are the variables: the constant 1, the public inputs, then the private ones. */
  readonly variableCount: number;
  readonly valueCount: number;
  /** The variables that no step writes, in order. */
  readonly given: Uint32Array;
  /** For each row a·b = c, the values on its left. Rows past the end of either are zero. */
  readonly a: Uint32Array;
  readonly b: Uint32Array;
  readonly steps: Uint32Array;
  readonly coefficients: Coefficients;
}

const HEAD_WORDS = 6;

export function encodeProgram({ variableCount, valueCount, given, a, b, steps, coefficients }: Program): Uint8Array {
  const head = Uint32Array.of(variableCount, valueCount, given.length, a.length, b.length, steps.length);
  const lists = [head, given, a, b, steps].map(list => new Uint8Array(list.buffer));
  return concatBytes(...lists, Uint8Array.from(coefficients.flatMap(each => [...fieldBytes(each)])));
}

/** The coefficients stay a run of little-endian scalars. */
export function decodeProgram({ buffer }: Uint8Array<ArrayBuffer>): Program<Uint8Array> {
  let at = 0;
  const take = (count: number): Uint32Array => new Uint32Array(buffer, (at += 4 * count) - 4 * count, count);
  const [variableCount, valueCount, ...lengths] = take(HEAD_WORDS);
  const [given, a, b, steps] = lengths.map(take) as [Uint32Array, Uint32Array, Uint32Array, Uint32Array];
  const coefficients = new Uint8Array(buffer, at);
  return { variableCount: variableCount!, valueCount: valueCount!, given, a, b, steps, coefficients };
}
