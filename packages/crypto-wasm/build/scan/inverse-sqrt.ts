// Inverse square roots in Fq, in constant time. q − 1 is 2⁴⁷·m with m odd, so Tonelli and Shanks need a discrete logarithm
// in a group of order 2⁴⁷. Splitting it in halves takes some 260 products, where going bit by bit takes 1,100.
import { ZETA } from '../../src/decaf377.ts';
import { Fq } from '../../src/fields.ts';
import { definePower, type Field } from '../codegen/field.ts';
import { i32, type I32, type Pointer } from '../codegen/instructions.ts';
import { range } from '../codegen/limbs.ts';
import type { Body, Func, Module } from '../codegen/module.ts';
import type { Formulas } from './formulas.ts';

const TWO_ADICITY = 47;
const ODD_PART = (Fq.ORDER - 1n) >> BigInt(TWO_ADICITY);

/**
 * Defines `(out, x)`. If x is a non-zero square, it writes √(1/x) and returns 1. Otherwise it writes √(ζ/x), or zero
 * for zero, and returns 0.
 */
export function defineInverseSqrt(
  module: Module,
  field: Field,
  formulas: (f: Body) => Formulas,
): Func<['i32', 'i32'], 'i32'> {
  const power = definePower(module, field, 'sqrtPower', (ODD_PART - 1n) / 2n);
  /** g^(2^i), where g = ζ^m generates the group of order 2⁴⁷. */
  const generator = (i: number): number => field.constant(Fq.pow(ZETA, ODD_PART << BigInt(i)));
  const multiplyIf = module.func('multiplyIf', ['i32', 'i32', 'i32'], 'void', (f, x, bit, factor) =>
    f.emit(field.mul(x, x, formulas(f).choose(bit, factor, 1n))),
  );

  /** The bits, lowest first, of the e for which h·γ^e = 1, where γ generates the group of order 2^count. Overwrites h. */
  function logarithm(f: Body, h: Pointer, count: number): I32[] {
    if (count === 1) return [f.let(i32.eqz(field.equals(h, field.constant(1n))))];
    const lowCount = count >> 1;
    const lowPart = formulas(f).square(h);
    f.emit(...range(count - lowCount - 1).map(() => field.square(lowPart, lowPart)));
    const low = logarithm(f, lowPart, lowCount);
    f.emit(...low.map((bit, i) => multiplyIf(h, bit, generator(TWO_ADICITY - count + i))));
    return [...low, ...logarithm(f, h, count - lowCount)];
  }

  return module.func('inverseSqrt', ['i32', 'i32'], 'i32', (f, out, x) => {
    const { mul, square } = formulas(f);
    // With w = x^((m−1)/2), w²·x·g^e = 1. So w·g^(e/2) is the root for an even e, and an odd one takes √(ζ·g) as well.
    f.emit(power(out, x));
    const [isOdd, ...half] = logarithm(f, mul(square(out), x), TWO_ADICITY);
    f.emit(multiplyIf(out, isOdd!, field.constant(Fq.pow(ZETA, (ODD_PART + 1n) / 2n))));
    f.emit(...half.map((bit, i) => multiplyIf(out, bit, generator(i))));
    f.return(i32.eqz(isOdd!));
  });
}
