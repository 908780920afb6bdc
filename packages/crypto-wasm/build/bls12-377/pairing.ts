// The steps of the optimal ate pairing. A twist point (x, y) stands for (x·w², y·w³), so a line through such points,
// evaluated at P, is l0·yP + l1·xP·w + l2·w³. A line is kept as (l0, l1, l2), up to a factor in Fp2.
import { pow } from '@noble/curves/abstract/modular.js';
import { NONRESIDUE, PRIME } from '../../src/bls12-377/parameters.ts';
import type { UnaryOperation } from '../codegen/field.ts';
import { offset, type Pointer } from '../codegen/instructions.ts';
import { range } from '../codegen/limbs.ts';
import type { Module } from '../codegen/module.ts';
import { formulasOver, stepsIn, type Pair } from './formula.ts';
import type { Tower } from './tower.ts';

/** The power of w that each of an Fp12 element's six Fp2 coefficients belongs to, in memory order. */
const POWERS_OF_W = [0, 2, 4, 1, 3, 5];

/** Costello, Lange and Naehrig, "Faster pairing computations on curves with high-degree twists", section 5. */
function defineLines(module: Module, { fp, fp2, fp6, scale, timesU, timesV }: Tower, times3b: UnaryOperation): void {
  const { unary, binary } = formulasOver(module, fp2, 'line');

  unary('tangent', ({ triple, apply, sub, mul, square, negate, times }, t) => {
    const [x, y, z] = triple(t);
    return [negate(times(2, mul(y, z))), times(3, square(x)), sub(apply(times3b, square(z)), square(y))];
  });

  // The second point has Z = 1.
  binary('chord', ({ triple, sub, mul, negate }, t, q) => {
    const [x, y, z] = triple(t);
    const [qx, qy] = triple(q);
    const rise = sub(y, mul(qy, z));
    const run = sub(x, mul(qx, z));
    return [run, negate(rise), sub(mul(rise, qx), mul(run, qy))];
  });

  const overFp2 = formulasOver(module, fp2, 'fp6');
  const timesConstant = overFp2.binary('timesConstant', ({ triple, mul }, a, k) => triple(a).map(c => mul(c, k)));
  const timesLinear = overFp2.binary('timesLinear', ({ pair, triple, apply, add, mul, cross }, a, b) => {
    const [a0, a1, a2] = triple(a);
    const [b0, b1] = pair(b);
    const v0 = mul(a0, b0);
    const v1 = mul(a1, b1);
    return [add(v0, apply(timesU, mul(a2, b1))), cross([a0, a1], [b0, b1], [v0, v1]), add(v1, mul(a2, b0))];
  });

  // a·(c0 + (c1 + c2·v)·w), for a point with Z = 1.
  module.func('fp12_timesLine', ['i32', 'i32', 'i32', 'i32'], 'void', (f, out, a, line, point) => {
    const small = stepsIn(module, f, fp2);
    const [l0, l1, l2] = small.triple(line);
    const c0 = small.apply(scale, l0, offset(point, fp.size));
    const c1 = small.apply(scale, l1, point);
    const odd = module.reserve(2 * fp2.size);
    const both = module.reserve(2 * fp2.size);
    small.write(odd, c1, l2);
    small.write(both, small.add(c0, c1), l2);

    const { pair, apply, add, sub, write } = stepsIn(module, f, fp6);
    const [a0, a1] = pair(a);
    const low = apply(timesConstant, a0, c0);
    const high = apply(timesLinear, a1, odd);
    write(out, add(low, apply(timesV, high)), sub(apply(timesLinear, add(a0, a1), both), low, high));
  });
}

export function definePairingSteps(module: Module, tower: Tower, times3b: UnaryOperation): void {
  const { fp, fp2, scale, conjugate, timesU } = tower;
  const { unary } = formulasOver(module, fp2, 'fp12');
  const coefficientOf = (a: Pointer, power: number): Pointer => offset(a, POWERS_OF_W.indexOf(power) * fp2.size);
  defineLines(module, tower, times3b);

  // w^p = w·u^((p − 1)/6), and that factor lies in Fp.
  const factor = pow(PRIME + NONRESIDUE, (PRIME - 1n) / 12n, PRIME);
  const factors = range(6).map(power => fp.constant(pow(factor, BigInt(power), PRIME)));
  unary('frobenius', ({ apply }, a) =>
    POWERS_OF_W.map(power => apply(scale, apply(conjugate, coefficientOf(a, power)), factors[power]!)),
  );

  // The Frobenius map, carried to the twist, acts on G2 as multiplication by the seed. On G1, scaling x by this cube
  // root of unity acts as multiplication by minus the seed's square.
  formulasOver(module, fp2, 'g2').unary('endomorphism', ({ triple, apply }, q) =>
    triple(q).map((c, i) => apply(scale, apply(conjugate, c), factors[[2, 3, 0][i]!]!)),
  );
  formulasOver(module, fp, 'g1').unary('endomorphism', ({ triple, mul }, p) => {
    const [x, y, z] = triple(p);
    return [mul(x, fp.constant(pow(factor, 8n, PRIME))), y, z];
  });

  // Granger and Scott, "Faster squaring in the cyclotomic subgroup of sixth degree extensions", section 3.2.
  unary('cyclotomicSquare', ({ apply, add, sub, square, times }, a) => {
    const g = (power: number): Pointer => coefficientOf(a, power);
    const squareInFp4 = (c0: Pointer, c1: Pointer): Pair => {
      const low = square(c0);
      const high = square(c1);
      return [add(low, apply(timesU, high)), sub(square(add(c0, c1)), low, high)];
    };
    const [a0, a1] = squareInFp4(g(0), g(3));
    const [b0, b1] = squareInFp4(g(1), g(4));
    const [c0, c1] = squareInFp4(g(2), g(5));
    const squares = [a0, apply(timesU, c1), b0, a1, c0, b1];
    return POWERS_OF_W.map(power => {
      const s = squares[power]!;
      return add(s, times(2, (power % 2 ? add : sub)(s, g(power))));
    });
  });
}
