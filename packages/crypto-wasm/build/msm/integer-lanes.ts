// One lane of 30-bit integer limbs, which runs anywhere.
import { defineField, FIELD_377, type UnaryOperation } from '../codegen/field.ts';
import { i64, offset } from '../codegen/instructions.ts';
import { carry, limbsOf, storeLimbs } from '../codegen/limbs.ts';
import type { Module } from '../codegen/module.ts';
import type { Lanes } from './lanes.ts';

const { prime, limbCount, limbBits } = FIELD_377;
const RECIPROCAL_BITS = 40;
const RECIPROCAL = (1n << BigInt((limbCount - 1) * limbBits + RECIPROCAL_BITS)) / prime;

/** An upper bound on what the lower limbs of a sum can borrow from the top one. */
const MARGIN = 16;

export function defineIntegerLanes(module: Module): Lanes {
  const field = defineField(module, 'fp', FIELD_377);
  const twice = (name: string, convert: UnaryOperation, outSize: number, inSize: number): UnaryOperation =>
    module.func(name, ['i32', 'i32'], 'void', (f, out, from) =>
      f.emit(convert(out, from), convert(offset(out, outSize), offset(from, inSize))),
    );
  return {
    count: 1,
    elementSize: field.size,
    one: field.constant(1n),
    mul: field.mul,
    square: field.square,
    anyZero: field.isZero,
    decode: twice('fp_decode', field.fromBytes, field.size, field.encodedSize),
    encode: twice('fp_encode', field.toBytes, field.encodedSize, field.size),

    sum(f, out, terms) {
      const limb = (i: number) =>
        terms.map(([factor, at]) => i64.mul(i64.load32U(at, 4 * i), factor)).reduce((a, b) => i64.add(a, b));
      // The top limb alone gives the quotient by p, or one less.
      const quotient = f.let(i64.shrS(i64.mul(i64.sub(limb(limbCount - 1), MARGIN), RECIPROCAL), RECIPROCAL_BITS));
      const reduced = limbsOf(FIELD_377, prime).map((p, i) => i64.sub(limb(i), i64.mul(quotient, p)));
      storeLimbs(f, out, carry(f, FIELD_377, reduced));
    },

    gather(f, out, [element], negated) {
      const copy = (): void => f.emit(field.copy(out, element!));
      if (negated) f.if(negated[0]!, () => f.emit(field.negate(out, element!)), copy);
      else copy();
    },

    scatter: (f, [element], vector) => f.emit(field.copy(element!, vector)),
  };
}
