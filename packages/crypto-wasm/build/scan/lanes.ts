// Arithmetic in Fq on several independent values at once. The ladder and Poseidon are written against this interface,
// and generated once for each implementation of it.
import type { BinaryOperation, Field, UnaryOperation } from '../codegen/field.ts';
import { i32, type I32, i64, type I64, type Pointer, type Statement } from '../codegen/instructions.ts';
import { carry, limbsOf, range, storeLimbs } from '../codegen/limbs.ts';
import type { Func, Module } from '../codegen/module.ts';

/** Operands are pointers to vectors of `count` elements. An output may be an input too, except in a mix. */
export interface Lanes {
  readonly count: number;
  /** The bytes that a vector takes. */
  readonly size: number;
  /** `(vector, lane, element)`, where the element is one of the kernel's `Field`. */
  readonly insert: Func<['i32', 'i32', 'i32']>;
  /** `(element, vector, lane)` */
  readonly extract: Func<['i32', 'i32', 'i32']>;
  /** Copies one lane of a vector into a lane of another. */
  move(vector: Pointer, lane: I32, from: Pointer, fromLane: number): Statement[];
  /** Stores constants `constantSize` apart, and returns their address. Each stands for the same value in every lane. */
  constants(values: readonly bigint[]): number;
  readonly constantSize: number;
  /** `(out, constant)` */
  readonly fill: UnaryOperation;
  /** Sums and differences are not reduced. Pass one to a product or a mix before adding to it again. */
  readonly add: BinaryOperation;
  readonly sub: BinaryOperation;
  readonly addConstant: BinaryOperation;
  readonly mul: BinaryOperation;
  readonly mulConstant: BinaryOperation;
  readonly square: UnaryOperation;
  /** `(out, a, b, bit)` takes `b` if the bit is 1 and `a` if it is 0, with no branch. */
  readonly choose: Func<['i32', 'i32', 'i32', 'i32']>;
  /** Defines `out = a + factor·b` for a factor of at most 12 bits. Treat the result as an unreduced sum. */
  defineAddMultiple(name: string, factor: bigint): BinaryOperation;
  /**
   * Defines `out = matrix · in / mixDivisor` on arrays of vectors, for a matrix of positive integers whose rows sum to less
   * than 2²⁹/3. The division is one step of Montgomery reduction, which is all that so small a product needs.
   */
  defineMix(name: string, matrix: readonly (readonly bigint[])[]): (out: Pointer, input: Pointer) => Statement;
  readonly mixDivisor: bigint;
}

/** One lane of integer arithmetic, which runs anywhere. */
export function definePortableLanes(module: Module, field: Field): Lanes {
  const { shape, size } = field;
  const primeLimbs = limbsOf(shape, shape.prime);
  const mask = 2 ** shape.limbBits - 1;

  return {
    count: 1,
    size,
    insert: (vector, _lane, element) => field.copy(vector, element),
    extract: (element, vector) => field.copy(element, vector),
    move: (vector, _lane, from) => [field.copy(vector, from)],
    constants: values => module.data(Uint32Array.from(values.flatMap(field.limbs), Number)),
    constantSize: size,
    fill: field.copy,
    add: field.addUnreduced,
    sub: field.subUnreduced,
    addConstant: field.addUnreduced,
    mul: field.mul,
    mulConstant: field.mul,
    square: field.square,
    choose: defineChoose(module, 'lanes_choose', size),
    defineAddMultiple: (name, factor) => {
      const product = module.reserve(size);
      return module.func(name, ['i32', 'i32', 'i32'], 'void', (f, out, a, b) =>
        f.emit(field.mul(product, b, field.constant(factor)), field.addUnreduced(out, a, product)),
      );
    },
    defineMix: (name, matrix) =>
      module.func(name, ['i32', 'i32'], 'void', (f, out, input) =>
        matrix.forEach((row, i) => {
          const columns = range(shape.limbCount).map(k =>
            row
              .map((entry, j): I64 => i64.mul(i64.load32U(input, j * size + 4 * k), entry))
              .reduce((a, b) => i64.add(a, b)),
          );
          // The prime is 1 modulo the limb base, so the negated lowest limb is the multiple of it that clears that limb.
          const lowest = f.let(columns[0]!);
          columns[0] = lowest;
          const quotient = f.let(i64.and(i64.sub(0, lowest), mask));
          const cleared = columns.map((column, k) => i64.add(column, i64.mul(quotient, primeLimbs[k]!)));
          storeLimbs(f, f.let(i32.add(out, i * size)), carry(f, shape, [...cleared, i64.const(0)]).slice(1));
        }),
      ),
    mixDivisor: 1n << BigInt(shape.limbBits),
  };
}

/** Defines `(out, a, b, bit)` on `size` bytes: `b` if the bit is 1 and `a` if it is 0, with no branch. */
export const defineChoose = (module: Module, name: string, size: number): Lanes['choose'] =>
  module.func(name, ['i32', 'i32', 'i32', 'i32'], 'void', (f, out, a, b, bit) => {
    const mask = f.let(i32.sub(0, bit));
    for (let at = 0; at < size; at += 4) {
      const word = f.let(i32.load(a, at));
      f.emit(i32.store(out, at, i32.xor(word, i32.and(mask, i32.xor(word, i32.load(b, at))))));
    }
  });
