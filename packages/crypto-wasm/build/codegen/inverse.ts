// Bernstein and Yang, "Fast constant-time gcd computation and modular inversion", stopping as soon as it is done.
// It is about ten times faster than raising to p − 2.
import { i64, type I64 } from './instructions.ts';
import { carry, type FieldShape, limbsOf } from './limbs.ts';
import type { Body, Local } from './module.ts';

/**
 * The multiple of p that is added to make the result non-negative. Each round changes the result by at most p, and
 * there are at most 37 rounds.
 */
const HEADROOM = 64n;

type Row = readonly [I64, I64];

/** Runs `limbBits` division steps on the low limbs alone. Returns their transition matrix, scaled by 2^limbBits. */
function divisionSteps(f: Body, { limbBits }: FieldShape, delta: Local<'i64'>, lowOdd: I64, lowOther: I64): [Row, Row] {
  const odd = [lowOdd, i64.const(1), i64.const(0)].map(value => f.let(value));
  const other = [lowOther, i64.const(0), i64.const(1)].map(value => f.let(value));
  f.for(0, limbBits, 1, () => {
    const positive = f.let(i64.shrS(i64.sub(0, delta), 63));
    const adds = f.let(i64.sub(0, i64.and(other[0]!, 1)));
    const swaps = f.let(i64.and(positive, adds));
    odd.forEach((entry, i) => {
      f.set(other[i]!, i64.add(other[i]!, i64.and(i64.sub(i64.xor(entry, positive), positive), adds)));
      f.set(entry, i64.shl(i64.add(entry, i64.and(other[i]!, swaps)), i === 0 ? 0 : 1));
    });
    f.set(other[0]!, i64.shrS(other[0]!, 1));
    f.set(delta, i64.add(i64.sub(i64.xor(delta, swaps), swaps), 1));
  });
  return [
    [odd[1]!, odd[2]!],
    [other[1]!, other[2]!],
  ];
}

/** Applies the matrix to a pair of integers and divides by 2^limbBits: exactly, or else modulo p. */
function transform(
  f: Body,
  shape: FieldShape,
  matrix: readonly Row[],
  [a, b]: Local<'i64'>[][],
  modular: boolean,
): void {
  const { prime, limbBits } = shape;
  const results = matrix.map(([u, v]) => {
    let limbs = a!.map((limb, i) => i64.add(i64.mul(u, limb), i64.mul(v, b![i]!)));
    if (modular) {
      // p is 1 modulo the limb base.
      const quotient = f.let(i64.and(i64.sub(0, limbs[0]!), 2 ** limbBits - 1));
      limbs = limbsOf(shape, prime).map((limb, i) => i64.add(limbs[i]!, i64.mul(quotient, limb)));
    }
    return carry(f, shape, [...limbs, i64.const(0)]).slice(1);
  });
  [a!, b!].forEach((target, row) => target.forEach((limb, i) => f.set(limb, results[row]![i]!)));
}

/**
 * Inverts an integer below p, modulo p. The result is not reduced, and is below 128p. For zero, it is congruent to
 * zero.
 */
export function invertVariableTime(f: Body, shape: FieldShape, limbs: readonly I64[]): I64[] {
  const variable = (value: bigint) => limbsOf(shape, value).map(limb => f.let(i64.const(limb)));
  // Throughout, each remainder is the input times its cofactor, modulo p.
  const odd = variable(shape.prime);
  const other = limbs.map(limb => f.let(limb));
  const oddCofactor = variable(0n);
  const otherCofactor = variable(1n);
  const delta = f.let(i64.const(1));
  const anyBit = other.reduce<I64>((a, b) => i64.or(a, b), i64.const(0));
  f.while(i64.ne(anyBit, 0), () => {
    const matrix = divisionSteps(f, shape, delta, odd[0]!, other[0]!);
    transform(f, shape, matrix, [odd, other], false);
    transform(f, shape, matrix, [oddCofactor, otherCofactor], true);
  });

  // The odd remainder ends as 1 or −1.
  const sign = f.let(i64.or(i64.shrS(odd.at(-1)!, 63), 1));
  const lifted = limbsOf(shape, HEADROOM * shape.prime).map((limb, i) => i64.add(i64.mul(oddCofactor[i]!, sign), limb));
  return carry(f, shape, lifted);
}
