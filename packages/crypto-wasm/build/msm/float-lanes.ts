// Eight lanes of doubles. An element is eight signed limbs of 48 bits in Montgomery form, and lies within about ±p/2.
// A fused multiply-add gives both halves of a 96-bit product exactly (Emmart, Zheng and Weems, "Faster modular
// exponentiation using double precision floating point arithmetic on the GPU"), and a processor does several a cycle
// where it does one integer product. Relaxed SIMD may leave the operation unfused, so the module exports `isFused`.
import { invert } from '@noble/curves/abstract/modular.js';
import { FP_BYTES, PRIME } from '../../src/bls12-377/parameters.ts';
import { binary, i32, i64, item, offset, simd, unary, v128, type Pointer, type V128 } from '../codegen/instructions.ts';
import { liftIfNegative, range, regroup } from '../codegen/limbs.ts';
import type { Body, Module } from '../codegen/module.ts';
import type { Lanes, Term } from './lanes.ts';

const SHAPE = { prime: PRIME, limbCount: 8, limbBits: 48 };
const LIMBS = range(SHAPE.limbCount);
const BASE = 2 ** SHAPE.limbBits;
const RADIX = 1n << BigInt(SHAPE.limbCount * SHAPE.limbBits);
const ELEMENT_SIZE = 8 * SHAPE.limbCount;

/**
 * A register holds one limb of two elements, and a vector is this many such pairs, one after another. A product is a
 * chain of dependent steps, so it takes several, interleaved, to keep the processor busy.
 */
const PAIRS = 4;
const PAIR_SIZE = 2 * ELEMENT_SIZE;

/** Adding this rounds anything within ±2^51 to an integer, and leaves that integer in the sum's low bits. */
const TO_INTEGER = 1.5 * 2 ** 52;
const TO_INTEGER_BITS = new BigInt64Array(Float64Array.of(TO_INTEGER).buffer)[0]!;

const add = binary('v128', 'v128', simd(0xf0));
const sub = binary('v128', 'v128', simd(0xf1));
const mul = binary('v128', 'v128', simd(0xf2));
const equal = binary('v128', 'v128', simd(0x47));
const anyTrue = unary('v128', 'i32', simd(0x53));
const fma = (a: V128, b: V128, c: V128): V128 => ({ type: 'v128', code: [a.code, b.code, c.code, simd(0x107)] });

const halvesFrom = (first: number): number[] => [...range(8).map(i => first + i), ...range(8).map(i => first + 16 + i)];
const lowHalves = (a: V128, b: V128): V128 => v128.shuffle(a, b, halvesFrom(0));
const highHalves = (a: V128, b: V128): V128 => v128.shuffle(a, b, halvesFrom(8));

const limbsAt = (at: Pointer, pair = 0): V128[] => LIMBS.map(i => v128.load(at, pair * PAIR_SIZE + 16 * i));
const store = (f: Body, at: Pointer, limbs: readonly V128[]): void =>
  f.emit(...limbs.map((limb, i) => v128.store(at, 16 * i, limb)));

function signedLimbs(value: bigint): number[] {
  return LIMBS.map(() => {
    const limb = BigInt.asIntN(SHAPE.limbBits, value);
    value = (value - limb) >> BigInt(SHAPE.limbBits);
    return Number(limb);
  });
}

/** Constants are loaded from memory, which V8 does faster than it builds a vector literal. */
function constantsIn(module: Module): (value: number) => V128 {
  const addresses = new Map<number, number>();
  return value => {
    if (!addresses.has(value)) addresses.set(value, module.data(Float64Array.of(value, value)));
    return v128.load(addresses.get(value)!);
  };
}

type Splat = ReturnType<typeof constantsIn>;

/** The nearest integer to a·factor. */
const rounded = (splat: Splat, a: V128, factor: number): V128 =>
  sub(fma(a, splat(factor), splat(TO_INTEGER)), splat(TO_INTEGER));

/**
 * Montgomery multiplication, column by column. A column keeps two sums. `high` starts at a constant so large that every
 * product added to it is rounded to a multiple of the base, and `low` collects what each rounding dropped. With limbs
 * up to 2^47, `high` moves by less than 2^99 and `low` stays below 2^52, so both are exact.
 */
function montgomery(f: Body, splat: Splat, pairs: number, out: Pointer, a: Pointer, b: Pointer): void {
  const toMultiple = splat(TO_INTEGER * BASE);
  const prime = signedLimbs(PRIME).map(splat);
  const negatedInverse = splat(signedLimbs(-invert(PRIME, BigInt(BASE)))[0]!);
  const states = range(pairs).map(pair => ({
    left: limbsAt(a, pair),
    right: limbsAt(b, pair),
    quotients: [] as V128[],
    high: toMultiple,
    low: undefined as V128 | undefined,
  }));
  type State = (typeof states)[number];

  function addProduct(state: State, left: V128, right: V128): void {
    const x = f.let(left);
    const before = state.high;
    state.high = f.let(fma(x, right, before));
    const dropped = fma(x, right, sub(before, state.high));
    state.low = f.let(state.low ? add(state.low, dropped) : dropped);
  }

  for (const k of range(2 * SHAPE.limbCount - 1)) {
    const start = f.let(toMultiple);
    for (const state of states) state.high = start;
    const rows = LIMBS.filter(i => LIMBS.includes(k - i));
    for (const i of rows) for (const state of states) addProduct(state, state.left[i]!, f.let(state.right[k - i]!));
    for (const i of rows.filter(i => i < k)) {
      const limb = f.let(prime[k - i]!);
      for (const state of states) addProduct(state, state.quotients[i]!, limb);
    }

    states.forEach((state, pair) => {
      const low = state.low!;
      const carried = fma(state.high, splat(1 / BASE), splat(-TO_INTEGER));
      if (k < SHAPE.limbCount) {
        const quotient = f.let(fma(low, negatedInverse, sub(toMultiple, fma(low, negatedInverse, toMultiple))));
        state.quotients.push(quotient);
        // The inner sum is a multiple of the base, so it is exact in one step.
        state.low = f.let(fma(fma(quotient, prime[0]!, low), splat(1 / BASE), carried));
      } else {
        // No later column reads this limb of an operand, so the output may be an input.
        const excess = f.let(rounded(splat, low, 1 / BASE));
        f.emit(v128.store(out, pair * PAIR_SIZE + 16 * (k - SHAPE.limbCount), fma(excess, splat(-BASE), low)));
        state.low = f.let(add(excess, carried));
      }
    });
  }
  f.emit(...states.map(({ low }, pair) => v128.store(out, (pair + 1) * PAIR_SIZE - 16, low!)));
}

function sumOfPairs(f: Body, splat: Splat, out: Pointer, terms: readonly Term[]): void {
  const prime = signedLimbs(PRIME);
  const limb = (i: number): V128 =>
    terms.reduce<V128 | undefined>((total, [factor, at]) => {
      const value = v128.load(at, 16 * i);
      if (!total) return factor === 1 ? value : mul(value, splat(factor));
      return factor === 1 ? add(total, value) : factor === -1 ? sub(total, value) : fma(value, splat(factor), total);
    }, undefined)!;

  const quotient = f.let(rounded(splat, limb(SHAPE.limbCount - 1), 1 / prime.at(-1)!));
  let carried: V128 | undefined;
  for (const i of LIMBS) {
    const reduced = f.let(fma(quotient, splat(-prime[i]!), limb(i)));
    // Each carry is small and is not propagated further, so that no limb has to wait for the one below.
    const excess = i < SHAPE.limbCount - 1 ? f.let(rounded(splat, reduced, 1 / BASE)) : undefined;
    const kept = excess ? fma(excess, splat(-BASE), reduced) : reduced;
    f.emit(v128.store(out, 16 * i, carried ? add(kept, carried) : kept));
    carried = excess;
  }
}

const pairsOf = <T>(items: readonly T[]): [T, T][] =>
  range(items.length / 2).map(i => [items[2 * i]!, items[2 * i + 1]!]);

const scatter: Lanes['scatter'] = (f, elements, vector) =>
  pairsOf(elements).forEach(([first, second], pair) => {
    pairsOf(limbsAt(vector, pair)).forEach((limbs, i) => {
      const even = f.let(limbs[0]);
      const odd = f.let(limbs[1]);
      f.emit(v128.store(first, 16 * i, lowHalves(even, odd)), v128.store(second, 16 * i, highHalves(even, odd)));
    });
  });

export function defineFloatLanes(module: Module): Lanes {
  const splat = constantsIn(module);
  const repeated = (value: bigint, pairs: number): number =>
    module.data(Float64Array.from(range(pairs).flatMap(() => signedLimbs(value).flatMap(x => [x, x]))));
  const signs = module.data(Float64Array.of(0, 0, -0, 0, 0, -0, -0, -0));
  const scratch = module.reserve(PAIR_SIZE);
  const inRow = (at: Pointer): Pointer[] => [at, offset(at, ELEMENT_SIZE)];

  const gather: Lanes['gather'] = (f, out, elements, negated) =>
    pairsOf(elements).forEach(([first, second], pair) => {
      const flags = negated && i32.add(negated[2 * pair]!, i32.shl(negated[2 * pair + 1]!, 1));
      const sign = flags && f.let(v128.load(item(signs, flags, 16)));
      for (const i of range(SHAPE.limbCount / 2)) {
        const a = f.let(v128.load(first, 16 * i));
        const b = f.let(v128.load(second, 16 * i));
        [lowHalves(a, b), highHalves(a, b)].forEach((limb, j) =>
          f.emit(v128.store(out, pair * PAIR_SIZE + 32 * i + 16 * j, sign ? v128.xor(limb, sign) : limb)),
        );
      }
    });

  const defineProduct = (name: string, pairs: number) =>
    module.func(name, ['i32', 'i32', 'i32'], 'void', (f, out, a, b) => montgomery(f, splat, pairs, out, a, b));
  const product = defineProduct('fp_mul', PAIRS);
  const pairProduct = defineProduct('fp_mulPair', 1);

  // (2^47 + 1)² minus its rounded value is 1 only if the product was not rounded first.
  module.func('isFused', [], 'i32', f => {
    const x = splat(2 ** 47 + 1);
    f.return(anyTrue(equal(fma(x, x, splat(-(2 ** 94 + 2 ** 48))), splat(1))));
  });

  return {
    count: 2 * PAIRS,
    elementSize: ELEMENT_SIZE,
    one: repeated((RADIX % PRIME) - PRIME, PAIRS),
    mul: product,
    gather,
    scatter,
    // A dedicated squaring routine would save a fifth of the products, but push the hot loop out of the instruction
    // cache.
    square: (out, a) => product(out, a, a),

    sum: (f, out, terms) =>
      f.for(0, PAIRS * PAIR_SIZE, PAIR_SIZE, at => {
        const pairs = terms.map(([factor, vector]): Term => [factor, f.let(i32.add(vector, at))]);
        sumOfPairs(f, splat, f.let(i32.add(out, at)), pairs);
      }),

    // A product is smaller than p and fully carried, so zero has only one representation.
    anyZero: module.func('fp_anyZero', ['i32'], 'i32', (f, a) => {
      const zeros = range(PAIRS).map(pair => equal(limbsAt(a, pair).reduce(v128.or), splat(0)));
      f.return(anyTrue(zeros.reduce(v128.or)));
    }),

    decode: module.func('fp_decode', ['i32', 'i32'], 'void', (f, out, bytes) => {
      for (const lane of [0, 1]) {
        const words = range(FP_BYTES / 8).map(i => f.let(i64.load(bytes, lane * FP_BYTES + 8 * i)));
        regroup(words, 64, SHAPE.limbBits, SHAPE.limbCount).forEach((limb, i) =>
          f.emit(i64.store(scratch, 16 * i + 8 * lane, i64.add(limb, TO_INTEGER_BITS))),
        );
      }
      const limbs = limbsAt(scratch).map(limb => sub(limb, splat(TO_INTEGER)));
      store(f, scratch, limbs);
      f.emit(pairProduct(scratch, scratch, repeated(((RADIX ** 2n + PRIME / 2n) % PRIME) - PRIME / 2n, 1)));
      scatter(f, inRow(out), scratch);
    }),

    encode: module.func('fp_encode', ['i32', 'i32'], 'void', (f, bytes, elements) => {
      gather(f, scratch, inRow(elements));
      f.emit(pairProduct(scratch, scratch, repeated(1n, 1)));
      const shifted = limbsAt(scratch).map(limb => add(limb, splat(TO_INTEGER)));
      store(f, scratch, shifted);
      for (const lane of [0, 1]) {
        const limbs = LIMBS.map(i => i64.sub(i64.load(scratch, 16 * i + 8 * lane), TO_INTEGER_BITS));
        const words = regroup(liftIfNegative(f, SHAPE, limbs, PRIME), SHAPE.limbBits, 64, FP_BYTES / 8);
        f.emit(...words.map((word, i) => i64.store(bytes, lane * FP_BYTES + 8 * i, word)));
      }
    }),
  };
}
