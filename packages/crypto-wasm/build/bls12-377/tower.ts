// Fp2 = Fp[u]/(u² + 5), Fp6 = Fp2[v]/(v³ − u) and Fp12 = Fp6[w]/(w² − v). Coefficients lie in memory lowest first.
// Formulas: Devegili, Ó hÉigeartaigh, Scott and Dahab, "Multiplication and squaring on pairing-friendly fields".
import { NONRESIDUE, PRIME } from '../../src/bls12-377/parameters.ts';
import {
  defineField,
  definePower,
  FIELD_377,
  type BinaryOperation,
  type Field,
  type UnaryOperation,
} from '../codegen/field.ts';
import { i32, offset } from '../codegen/instructions.ts';
import { range } from '../codegen/limbs.ts';
import type { Module } from '../codegen/module.ts';
import { formulasOver, type Ring } from './formula.ts';

export interface Tower {
  readonly fp: Field & Ring;
  readonly fp2: Ring;
  readonly fp6: Ring;
  readonly fp12: Ring;
  /** `(out, a, k)`: an element of Fp2 times one of Fp. */
  readonly scale: BinaryOperation;
  readonly conjugate: UnaryOperation;
  readonly timesU: UnaryOperation;
  readonly timesV: UnaryOperation;
}

/** The operations of an extension that act on each coefficient alone. */
function coefficientwise(module: Module, name: string, base: Ring, degree: number) {
  const offsets = range(degree).map(i => i * base.size);
  const unary = (operation: 'copy' | 'negate'): UnaryOperation =>
    module.func(`${name}_${operation}`, ['i32', 'i32'], 'void', (f, out, a) =>
      f.emit(...offsets.map(at => base[operation](offset(out, at), offset(a, at)))),
    );
  const binary = (operation: 'add' | 'sub'): BinaryOperation =>
    module.func(`${name}_${operation}`, ['i32', 'i32', 'i32'], 'void', (f, out, a, b) =>
      f.emit(...offsets.map(at => base[operation](offset(out, at), offset(a, at), offset(b, at)))),
    );
  return {
    name,
    size: degree * base.size,
    copy: unary('copy'),
    negate: unary('negate'),
    add: binary('add'),
    sub: binary('sub'),
    equals: module.func(`${name}_equals`, ['i32', 'i32'], 'i32', (f, a, b) =>
      f.return(offsets.map(at => base.equals(offset(a, at), offset(b, at))).reduce((x, y) => i32.and(x, y))),
    ),
  };
}

function quadratic(module: Module, name: string, base: Ring, timesNonresidue: UnaryOperation) {
  const { unary, binary } = formulasOver(module, base, name);
  return {
    ...coefficientwise(module, name, base, 2),
    conjugate: unary('conjugate', ({ pair, negate }, a) => [a, negate(pair(a)[1])]),
    mul: binary('mul', ({ pair, apply, add, mul, cross }, a, b) => {
      const low = mul(a, b);
      const high = mul(pair(a)[1], pair(b)[1]);
      return [add(low, apply(timesNonresidue, high)), cross(pair(a), pair(b), [low, high])];
    }),
    square: unary('square', ({ pair, apply, add, sub, mul }, a) => {
      const [a0, a1] = pair(a);
      const product = mul(a0, a1);
      const mixed = mul(add(a0, a1), add(a0, apply(timesNonresidue, a1)));
      return [sub(mixed, product, apply(timesNonresidue, product)), add(product, product)];
    }),
    invert: unary('invert', ({ pair, apply, sub, mul, square, negate }, a) => {
      const [a0, a1] = pair(a);
      const overNorm = apply(base.invert, sub(square(a0), apply(timesNonresidue, square(a1))));
      return [mul(a0, overNorm), negate(mul(a1, overNorm))];
    }),
  };
}

function cubic(module: Module, name: string, base: Ring, timesNonresidue: UnaryOperation): Ring {
  const { unary, binary } = formulasOver(module, base, name);
  const product = binary('mul', ({ triple, apply, add, mul, cross }, a, b) => {
    const [a0, a1, a2] = triple(a);
    const [b0, b1, b2] = triple(b);
    const v0 = mul(a0, b0);
    const v1 = mul(a1, b1);
    const v2 = mul(a2, b2);
    return [
      add(v0, apply(timesNonresidue, cross([a1, a2], [b1, b2], [v1, v2]))),
      add(cross([a0, a1], [b0, b1], [v0, v1]), apply(timesNonresidue, v2)),
      add(cross([a0, a2], [b0, b2], [v0, v2]), v1),
    ];
  });
  return {
    ...coefficientwise(module, name, base, 3),
    mul: product,
    square: (out, a) => product(out, a, a),
    invert: unary('invert', ({ triple, apply, add, sub, mul, square }, a) => {
      const [a0, a1, a2] = triple(a);
      const c0 = sub(square(a0), apply(timesNonresidue, mul(a1, a2)));
      const c1 = sub(apply(timesNonresidue, square(a2)), mul(a0, a1));
      const c2 = sub(square(a1), mul(a0, a2));
      const norm = add(mul(a0, c0), apply(timesNonresidue, add(mul(a2, c1), mul(a1, c2))));
      const overNorm = apply(base.invert, norm);
      return [c0, c1, c2].map(c => mul(c, overNorm));
    }),
  };
}

export function defineTower(module: Module): Tower {
  const field = defineField(module, 'fp', FIELD_377);
  const fp = { ...field, invert: definePower(module, field, 'invert', PRIME - 2n) };
  const overFp = formulasOver(module, fp, 'fp2');

  const timesNonresidue = formulasOver(module, fp, 'fp').unary('timesNonresidue', ({ negate, times }, a) => [
    negate(times(Number(-NONRESIDUE), a)),
  ]);
  const fp2 = quadratic(module, 'fp2', fp, timesNonresidue);
  const scale = overFp.binary('scale', ({ pair, mul }, a, k) => pair(a).map(c => mul(c, k)));

  // These two rotate coefficients, so those that only move are copied aside first.
  const timesU = overFp.unary('timesU', ({ pair, apply }, a) => [
    apply(timesNonresidue, pair(a)[1]),
    apply(fp.copy, a),
  ]);
  const timesV = formulasOver(module, fp2, 'fp6').unary('timesV', ({ triple, apply }, a) => {
    const [a0, a1, a2] = triple(a);
    return [apply(timesU, a2), apply(fp2.copy, a0), apply(fp2.copy, a1)];
  });

  const fp6 = cubic(module, 'fp6', fp2, timesU);
  return {
    fp,
    fp2,
    fp6,
    fp12: quadratic(module, 'fp12', fp6, timesV),
    scale,
    conjugate: fp2.conjugate,
    timesU,
    timesV,
  };
}
