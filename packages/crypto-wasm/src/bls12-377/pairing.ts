// The optimal ate pairing (Vercauteren, "Optimal pairings"), as a check that a product of pairings is one.
import { power, type CoordinateField } from './coordinates.ts';
import type { Group, Point } from './group.ts';
import { FP_SIZE, type Kernel, type Limbs } from './kernel.ts';
import { SEED } from './parameters.ts';

/**
 * The line coefficients of the Miller loop for one point of G2, for each bit of the seed. They can be reused with any
 * point of G1.
 */
export type Lines = readonly (readonly Limbs[])[];

export interface Pairing {
  readonly linesOf: (q: Point) => Lines;
  /** Whether Π e(p, q) = 1. Every point must be in its group. */
  readonly productIsOne: (pairs: readonly (readonly [Point, Lines])[]) => boolean;
}

const FP12_SIZE = 12 * FP_SIZE;
const LINE_SIZE = 6 * FP_SIZE;
const SEED_BITS = [...SEED.toString(2).slice(1)];

export function createPairing(kernel: Kernel, fp: CoordinateField, g1: Group, g2: Group): Pairing {
  const inFp12 = (name: string) => kernel.operation(`fp12_${name}`, FP12_SIZE);
  const mul = inFp12('mul');
  const square = inFp12('square');
  const invert = inFp12('invert');
  const conjugate = inFp12('conjugate');
  const frobenius = inFp12('frobenius');
  const cyclotomicSquare = inFp12('cyclotomicSquare');
  const timesLine = inFp12('timesLine');
  const tangent = kernel.operation('line_tangent', LINE_SIZE);
  const chord = kernel.operation('line_chord', LINE_SIZE);
  const equals = kernel.predicate('fp12_equals');
  const one = new Uint8Array(FP12_SIZE);
  one.set(fp.one);

  /**
   * Raises to 3·(p¹² − 1)/r. After the easy factors, inverting is conjugating, and what is left is
   * (x − 1)²·(x + p)·(x² + p² − 1) + 3 for the seed x (Hayashida, Hayasaka and Teruya, ePrint 2020/875).
   */
  function finalExponentiation(f: Limbs): Limbs {
    const toThe = (a: Limbs, exponent: bigint): Limbs => power(a, exponent, cyclotomicSquare, mul);
    const unitary = mul(conjugate(f), invert(f));
    const m = mul(frobenius(frobenius(unitary)), unitary);
    const a = toThe(toThe(m, SEED - 1n), SEED - 1n);
    const b = mul(toThe(a, SEED), frobenius(a));
    const c = mul(mul(toThe(toThe(b, SEED), SEED), frobenius(frobenius(b))), conjugate(b));
    return mul(c, toThe(m, 3n));
  }

  return {
    linesOf(point) {
      if (g2.isIdentity(point)) return SEED_BITS.map(() => []);
      const q = g2.normalize(point);
      let t = q;
      return SEED_BITS.map(bit => {
        const lines = [tangent(t)];
        t = g2.double(t);
        if (bit === '1') {
          lines.push(chord(t, q));
          t = g2.add(t, q);
        }
        return lines;
      });
    },

    productIsOne(pairs) {
      const affine = pairs.filter(([p]) => !g1.isIdentity(p)).map(([p, lines]) => [g1.normalize(p), lines] as const);
      let f: Limbs = one;
      for (let step = 0; step < SEED_BITS.length; step++) {
        f = square(f);
        for (const [p, lines] of affine) for (const line of lines[step]!) f = timesLine(f, line, p);
      }
      return equals(finalExponentiation(f), one);
    },
  };
}
