// Fq in floating point, two lanes to a SIMD register. It needs relaxed SIMD's multiply-add, and needs it to be fused.
//
// An element is x·2²⁶⁴ modulo q, of either sign, in six doubles that each hold a signed integer limb of radix 2⁴⁴.
// A fused multiply-add rounds only once, so two of them split a product exactly (Dekker's product):
//
//     next = a·b + high        `high` stays within [2⁹⁶, 2⁹⁷), where doubles are the multiples of 2⁴⁴
//     low += a·b + (high − next)        what that rounding lost: an integer of at most 2⁴³
//
// A product's limbs are at most 2⁴³, an inserted element's 2⁴⁴, and an operand's, being a sum of two, 2⁴⁵. A column thus
// moves `high` by less than 6·2⁹⁰ + 5·2⁸⁶, far inside the 2⁹⁵ on each side of its start, and no step ever rounds
// except the intended ones. A product's value is at most q/2 + |a·b|/2²⁶⁴.
import type { Field } from '../codegen/field.ts';
import {
  binary,
  i32,
  i64,
  item,
  load,
  simd,
  store,
  unary,
  v128,
  type Pointer,
  type V128,
} from '../codegen/instructions.ts';
import { carry, limbsOf, loadLimbs, range, regroup, storeLimbs } from '../codegen/limbs.ts';
import type { Body, Module } from '../codegen/module.ts';
import type { Lanes } from './lanes.ts';

const LIMBS = 6;
const LIMB_BITS = 44;
/**
 * The number of registers whose instructions are interleaved. A product is one long chain of dependent steps, so a
 * single register would leave the processor idle.
 */
const WAYS = 4;
const SIZE = 16 * LIMBS * WAYS;

const f64 = {
  load: load('f64', 0x2b),
  store: store('f64', 0x39),
  fromI64: unary('i64', 'f64', 0xb9),
  toI64: unary('f64', 'i64', 0xb0),
};
const add = binary('v128', 'v128', simd(0xf0));
const sub = binary('v128', 'v128', simd(0xf1));
const splatI32 = unary('i32', 'v128', simd(0x11));
const loadSplat = load('v128', simd(0x0a));
const multiplyAdd = (a: V128, b: V128, c: V128): V128 => ({
  type: 'v128',
  code: [a.code, b.code, c.code, simd(0x107)],
});

/** Where `high` starts: the middle of its range. */
const HIGH_ZERO = 1.5 * 2 ** (52 + LIMB_BITS);
/**
 * A carry is `high` scaled down, so it includes this bias. The next column starts lower by the same amount to cancel
 * it.
 */
const CARRY_BIAS = 1.5 * 2 ** 52;

/** Reads limb `k` of one of the interleaved registers. */
type Operand = (k: number, way: number) => V128;
type Product = (way: number) => readonly [V128, V128];

const place = (k: number, way: number): number => 16 * (k * WAYS + way);
const vectorAt =
  (address: Pointer, bytes = 0): Operand =>
  (k, way) =>
    v128.load(address, bytes + place(k, way));
const constantAt =
  (address: Pointer): Operand =>
  k =>
    loadSplat(address, 8 * k);

/** Limbs between −2⁴³ and 2⁴³. */
function balancedLimbs(value: bigint): number[] {
  return range(LIMBS).map(() => {
    const limb = BigInt.asIntN(LIMB_BITS, value);
    value = (value - limb) >> BigInt(LIMB_BITS);
    return Number(limb);
  });
}

export function defineFusedLanes(module: Module, field: Field): Lanes {
  const { prime, limbCount, limbBits } = field.shape;
  const shape = { prime, limbCount: LIMBS, limbBits: LIMB_BITS };
  const radixBits = BigInt(LIMBS * LIMB_BITS);
  /** Our Montgomery radix over the integer field's. */
  const radixRatio = 1n << (radixBits - BigInt(limbCount * limbBits));
  const primeLimbs = balancedLimbs(prime);
  const ways = range(WAYS);

  // V8 builds a vector literal from several instructions at each use, and loads one from memory with a single one.
  const literals = new Map<number, number>();
  function literal(value: number): V128 {
    if (!literals.has(value)) literals.set(value, module.data(Float64Array.of(value, value)));
    return v128.load(literals.get(value)!);
  }

  /** Sums columns of products, divides by the limb base `steps` times as Montgomery does, and stores the limbs. */
  function reduce(f: Body, columns: Product[][], steps: number, out: Pointer): void {
    const down = f.let(literal(2 ** -LIMB_BITS));
    let carries: V128[] = [];
    columns.forEach((products, k) => {
      const start = f.let(literal(k === 0 ? HIGH_ZERO : HIGH_ZERO - CARRY_BIAS));
      const highs: V128[] = ways.map(() => start);
      const lows: V128[] = [];
      for (const product of products) {
        for (const way of ways) {
          const [a, b] = product(way).map(factor => f.let(factor)) as V128[] as [V128, V128];
          const next = f.let(multiplyAdd(a, b, highs[way]!));
          const lost = multiplyAdd(a, b, sub(highs[way]!, next));
          lows[way] = f.let(lows[way] ? add(lows[way], lost) : lost);
          highs[way] = next;
        }
      }
      const quotients: V128[] = [];
      carries = ways.map(way => {
        const low = k === 0 ? lows[way]! : f.let(multiplyAdd(carries[way]!, down, lows[way]!));
        const high = f.let(add(highs[way]!, low));
        const moved = sub(high, highs[way]!);
        // The prime's lowest limb is 1, so the negated digit is the multiple of the prime that clears this column.
        if (k < steps) quotients.push(f.let(sub(moved, low)));
        else f.emit(v128.store(out, place(k - steps, way), sub(low, moved)));
        return high;
      });
      if (k >= steps) return;
      primeLimbs.slice(1).forEach((limb, j) => columns[k + 1 + j]!.push(way => [quotients[way]!, literal(limb)]));
    });
    for (const way of ways) {
      f.emit(v128.store(out, place(LIMBS - 1, way), multiplyAdd(carries[way]!, down, literal(-CARRY_BIAS))));
    }
  }

  /** The pairs of limb indices that fall in each column of a product. */
  const pairs = range(2 * LIMBS - 1).map(k =>
    range(LIMBS).flatMap(i => (k - i >= 0 && k - i < LIMBS ? [[i, k - i] as const] : [])),
  );

  const defineMul = (name: string, operandAt: (address: Pointer) => Operand) =>
    module.func(name, ['i32', 'i32', 'i32'], 'void', (f, out, a, b) => {
      const product =
        ([i, j]: readonly [number, number]): Product =>
        way => [vectorAt(a)(i, way), operandAt(b)(j, way)];
      reduce(
        f,
        pairs.map(column => column.map(product)),
        LIMBS,
        out,
      );
    });

  function storeEach(f: Body, out: Pointer, limb: Operand): void {
    for (const k of range(LIMBS)) f.emit(...ways.map(way => v128.store(out, place(k, way), limb(k, way))));
  }

  const defineLimbwise = (name: string, operation: typeof add, operandAt: (address: Pointer) => Operand) =>
    module.func(name, ['i32', 'i32', 'i32'], 'void', (f, out, a, b) =>
      storeEach(f, out, (k, way) => operation(vectorAt(a)(k, way), operandAt(b)(k, way))),
    );

  const scratch = module.reserve(field.size);

  return {
    count: 2 * WAYS,
    size: SIZE,
    insert: module.func('lanes_insert', ['i32', 'i32', 'i32'], 'void', (f, vector, lane, element) => {
      f.emit(field.mul(scratch, element, field.constant(radixRatio)));
      const limbs = regroup(loadLimbs(f, field.shape, scratch), limbBits, LIMB_BITS, LIMBS);
      f.emit(...limbs.map((limb, k) => f64.store(item(vector, lane, 8), place(k, 0), f64.fromI64(limb))));
    }),
    extract: module.func('lanes_extract', ['i32', 'i32', 'i32'], 'void', (f, element, vector, lane) => {
      const positive = limbsOf(shape, 8n * prime).map((limb, k) =>
        i64.add(f64.toI64(f64.load(item(vector, lane, 8), place(k, 0))), limb),
      );
      storeLimbs(f, element, regroup(carry(f, shape, positive), LIMB_BITS, limbBits, limbCount));
      // The ratio divides q − 1, which gives its inverse.
      f.emit(field.mul(element, element, field.constant(prime - (prime - 1n) / radixRatio)));
    }),
    move: (vector, lane, from, fromLane) =>
      range(LIMBS).map(k => f64.store(item(vector, lane, 8), place(k, 0), f64.load(from, place(k, 0) + 8 * fromLane))),

    constants: values =>
      module.data(Float64Array.from(values.flatMap(value => balancedLimbs((value << radixBits) % prime)))),
    constantSize: 8 * LIMBS,
    fill: module.func('lanes_fill', ['i32', 'i32'], 'void', (f, out, constant) =>
      storeEach(f, out, constantAt(constant)),
    ),
    add: defineLimbwise('lanes_add', add, vectorAt),
    sub: defineLimbwise('lanes_sub', sub, vectorAt),
    addConstant: defineLimbwise('lanes_addConstant', add, constantAt),
    mul: defineMul('lanes_mul', vectorAt),
    mulConstant: defineMul('lanes_mulConstant', constantAt),
    square: module.func('lanes_square', ['i32', 'i32'], 'void', (f, out, a) => {
      const limb = vectorAt(a);
      const doubled = range(LIMBS - 1).map(k => ways.map(way => f.let(add(limb(k, way), limb(k, way)))));
      const product =
        ([i, j]: readonly [number, number]): Product =>
        way => [i === j ? limb(i, way) : doubled[i]![way]!, limb(j, way)];
      reduce(
        f,
        pairs.map(column => column.filter(([i, j]) => i <= j).map(product)),
        LIMBS,
        out,
      );
    }),
    choose: module.func('lanes_choose', ['i32', 'i32', 'i32', 'i32'], 'void', (f, out, a, b, bit) => {
      const mask = f.let(splatI32(i32.sub(0, bit)));
      storeEach(f, out, (k, way) => {
        const first = f.let(vectorAt(a)(k, way));
        return v128.xor(first, v128.and(mask, v128.xor(first, vectorAt(b)(k, way))));
      });
    }),
    // The value grows by the factor and is not reduced. The radix is 3,500 times the prime, so the next product reduces
    // it.
    defineAddMultiple: (name, factor) =>
      module.func(name, ['i32', 'i32', 'i32'], 'void', (f, out, a, b) => {
        const [times, zero, up] = [Number(factor), HIGH_ZERO, -(2 ** -LIMB_BITS)].map(value =>
          f.let(literal(value)),
        ) as V128[] as [V128, V128, V128];
        for (const way of ways) {
          let negatedCarry: V128 | undefined;
          for (const k of range(LIMBS)) {
            const limb = f.let(vectorAt(b)(k, way));
            const base = f.let(negatedCarry ? multiplyAdd(negatedCarry, up, vectorAt(a)(k, way)) : vectorAt(a)(k, way));
            negatedCarry = k < LIMBS - 1 ? f.let(sub(zero, multiplyAdd(limb, times, zero))) : undefined;
            const sum = negatedCarry
              ? add(base, multiplyAdd(limb, times, negatedCarry))
              : multiplyAdd(limb, times, base);
            f.emit(v128.store(out, place(k, way), sum));
          }
        }
      }),
    defineMix: (name, matrix) => {
      const entries = module.data(Float64Array.from(matrix.flat(), Number));
      const mixRow = module.func(`${name}_row`, ['i32', 'i32', 'i32'], 'void', (f, out, input, row) => {
        const column = (k: number): Product[] =>
          matrix.map((_, j) => way => [vectorAt(input, j * SIZE)(k, way), loadSplat(row, 8 * j)]);
        reduce(f, range(LIMBS).map(column), 1, out);
      });
      return module.func(name, ['i32', 'i32'], 'void', (f, out, input) =>
        f.emit(...matrix.map((_, i) => mixRow(i32.add(out, i * SIZE), input, entries + 8 * i * matrix.length))),
      );
    },
    mixDivisor: 1n << BigInt(LIMB_BITS),
  };
}

/** Defines `isFused()`: whether this engine's multiply-add rounds once. The specification lets it round twice. */
export function defineFusionProbe(module: Module): void {
  // (2³⁰ + 1)² − (2⁶⁰ + 2³¹) is 1, but 0 if the square is rounded first. Loading the operands prevents folding.
  const operands = module.data(Float64Array.of(2 ** 30 + 1, -(2 ** 60 + 2 ** 31)));
  const result = module.reserve(16);
  module.func('isFused', [], 'i32', f => {
    f.emit(v128.store(result, 0, multiplyAdd(loadSplat(operands), loadSplat(operands), loadSplat(operands, 8))));
    f.return(i64.eq(i64.load(result), new BigInt64Array(Float64Array.of(1).buffer)[0]!));
  });
}
