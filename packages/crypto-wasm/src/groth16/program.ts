// A circuit as the build compiles it: the steps that compute its witness, and the values that its constraints multiply.
import { concatBytes } from '@noble/curves/utils.js';
import { fieldBytes } from '../fields.ts';

/** A step is encoded as its opcode, the index of the value that it writes, and then its operands. */
export const STEP = {
  /**
   * Operands: a count, then that many pairs of a coefficient index and a value index. Coefficients 0 and 1 are 1 and
   * −1.
   */
  sum: 0,
  product: 1,
  quotient: 2,
  /** Operands: a value and a count. Writes that many of the value's bits, lowest first. */
  bits: 3,
  /** Writes whether a value is non-zero, and then its inverse, or 1 if it is zero. */
  nonzero: 4,
  /** Writes whether a value is a square, and then its inverse square root as decaf377 defines it. */
  root: 5,
} as const;

export interface Program<Coefficients = bigint[]> {
  /** The first values are the variables: the constant 1, the public inputs, then the private ones. */
  readonly variableCount: number;
  readonly valueCount: number;
  /** The variables that no step writes, in order. */
  readonly given: Uint32Array;
  /** For each constraint a·b = c, the indices of the values a and b. Rows past the end of either list are zero. */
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

/** The coefficients are left as consecutive little-endian scalars. */
export function decodeProgram({ buffer }: Uint8Array<ArrayBuffer>): Program<Uint8Array> {
  let at = 0;
  function take(count: number): Uint32Array {
    const words = new Uint32Array(buffer, at, count);
    at += words.byteLength;
    return words;
  }
  const [variableCount, valueCount, ...lengths] = take(HEAD_WORDS);
  const [given, a, b, steps] = lengths.map(take) as [Uint32Array, Uint32Array, Uint32Array, Uint32Array];
  const coefficients = new Uint8Array(buffer, at);
  return { variableCount: variableCount!, valueCount: valueCount!, given, a, b, steps, coefficients };
}
