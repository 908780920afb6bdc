// Straight-line multi-limb arithmetic on i64 locals. Limbs are narrower than a word, so that a whole column of
// products can be summed before any carry. Nothing here branches or indexes memory by a value.
import { i64, type I64, type Pointer } from './instructions.ts';
import type { Body } from './module.ts';

export interface FieldShape {
  readonly prime: bigint;
  readonly limbCount: number;
  readonly limbBits: number;
}

/** An integer, least significant limb first. A bigint limb is a constant. */
export type Limbs = readonly (I64 | bigint)[];

export const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

export const limbsOf = ({ limbCount, limbBits }: FieldShape, value: bigint): bigint[] =>
  range(limbCount).map(i => BigInt.asUintN(limbBits, value >> BigInt(i * limbBits)));

export const loadLimbs = (f: Body, { limbCount }: FieldShape, address: Pointer): I64[] =>
  range(limbCount).map(i => f.let(i64.load32U(address, 4 * i)));

export const storeLimbs = (f: Body, address: Pointer, limbs: Limbs): void =>
  f.emit(...limbs.map((limb, i) => i64.store32(address, 4 * i, limb)));

/** Propagates carries through signed limbs, so that each but the top one is in range. The top limb keeps the sign. */
export function carry(f: Body, { limbBits }: FieldShape, limbs: readonly I64[]): I64[] {
  let previous: I64 | undefined;
  return limbs.map((limb, i) => {
    previous = f.let(previous ? i64.add(limb, i64.shrS(previous, limbBits)) : limb);
    return i === limbs.length - 1 ? previous : f.let(i64.and(previous, 2 ** limbBits - 1));
  });
}

/** Propagates carries through signed limbs, and adds `modulus` if their value is negative. */
export function liftIfNegative(f: Body, shape: FieldShape, limbs: readonly I64[], modulus: bigint): I64[] {
  const carried = carry(f, shape, limbs);
  const sign = f.let(i64.shrS(carried.at(-1)!, 63));
  const lifted = limbsOf(shape, modulus).map((limb, i) => i64.add(carried[i]!, i64.and(sign, limb)));
  return carry(f, shape, lifted);
}

/** Subtracts `modulus` from a value below twice `modulus`, unless that would make it negative. */
export function reduceOnce(f: Body, shape: FieldShape, limbs: Limbs, modulus: bigint): I64[] {
  const lowered = limbsOf(shape, modulus).map((limb, i) => i64.sub(limbs[i]!, limb));
  return liftIfNegative(f, shape, lowered, modulus);
}

interface Term {
  readonly value: I64;
  readonly bound: bigint;
}

/** The products that fall in each column of a·b. Given the same array twice, it takes each cross product once. */
function productColumns(f: Body, { limbCount, limbBits }: FieldShape, a: Limbs, b: Limbs): Term[][] {
  const boundOf = (limb: I64 | bigint): bigint => (typeof limb === 'bigint' ? limb : (1n << BigInt(limbBits)) - 1n);
  const columns = range(2 * limbCount).map((): Term[] => []);
  a.forEach((left, i) => {
    const doubled = a === b ? f.let(i64.add(left, left)) : undefined;
    b.forEach((right, j) => {
      const bound = boundOf(left) * boundOf(right);
      if (bound === 0n || (doubled && j < i)) return;
      const cross = doubled && j > i;
      columns[i + j]!.push({ value: i64.mul(cross ? doubled : left, right), bound: cross ? 2n * bound : bound });
    });
  });
  return columns;
}

/**
 * (Σ a·b) / R modulo the prime, with one reduction however many products there are, where R = 2^(limbCount·limbBits).
 * Operands must be carried. The result is carried, and below p + (Σ a·b) / R.
 *
 * This is Montgomery multiplication by product scanning (Koç, Acar and Kaliski, "FIPS"). The generator tracks each
 * column's largest value, and moves the high part aside only where a word would overflow.
 */
export function montgomerySum(f: Body, shape: FieldShape, products: readonly (readonly [Limbs, Limbs])[]): I64[] {
  const { prime, limbCount, limbBits } = shape;
  const width = BigInt(limbBits);
  const mask = (1n << width) - 1n;
  const primeLimbs = limbsOf(shape, prime);
  // −1/p modulo the limb base, by Newton's iteration: each step doubles the number of correct bits.
  const negatedInverse = -range(5).reduce(x => (x * (2n - prime * x)) & mask, 1n) & mask;

  const perProduct = products.map(([a, b]) => productColumns(f, shape, a, b));
  const columns = range(2 * limbCount).map(k => perProduct.flatMap(product => product[k]!));
  const carries = range(2 * limbCount).map((): Term[] => []);
  const result: I64[] = [];
  const sum = f.let(i64.const(0));

  for (const k of range(2 * limbCount - 1)) {
    let bound = 0n;
    const add = (term: Term): void => {
      if ((bound + term.bound) >> 64n) {
        carries[k + 1]!.push({ value: f.let(i64.shrU(sum, limbBits)), bound: bound >> width });
        f.set(sum, i64.and(sum, mask));
        bound = mask;
      }
      f.set(sum, bound === 0n ? term.value : i64.add(sum, term.value));
      bound += term.bound;
    };
    [...columns[k]!, ...carries[k]!].forEach(add);

    if (k < limbCount) {
      const quotient = f.let(i64.and(negatedInverse === mask ? i64.sub(0, sum) : i64.mul(sum, negatedInverse), mask));
      primeLimbs.forEach((limb, j) => {
        const term = { value: limb === 1n ? quotient : i64.mul(quotient, limb), bound: mask * limb };
        if (j === 0) add(term);
        else if (limb !== 0n) columns[k + j]!.push(term);
      });
    } else {
      result.push(f.let(i64.and(sum, mask)));
    }
    carries[k + 1]!.push({ value: f.let(i64.shrU(sum, limbBits)), bound: bound >> width });
  }
  const top = carries[2 * limbCount - 1]!.map(term => term.value).reduce((a, b) => i64.add(a, b));
  return [...result, f.let(top)];
}

/** Cuts an integer that is held in pieces of `fromBits` into `count` pieces of `toBits`. */
export function regroup(pieces: readonly I64[], fromBits: number, toBits: number, count: number): I64[] {
  return range(count).map(i => {
    const parts = pieces.flatMap((piece, j) => {
      const shift = j * fromBits - i * toBits;
      if (shift >= toBits || shift <= -fromBits) return [];
      return shift >= 0 ? i64.shl(piece, shift) : i64.shrU(piece, -shift);
    });
    const joined = parts.reduce((a, b) => i64.or(a, b), i64.const(0));
    return i64.and(joined, (1n << BigInt(toBits)) - 1n);
  });
}
