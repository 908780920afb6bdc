// Two lanes of doubles. An element is eight signed limbs of 48 bits in Montgomery form, and lies within about ±p/2.
// A fused multiply-add gives both halves of a 96-bit product exactly (Emmart, Zheng and Weems, "Faster modular
// exponentiation using double precision floating point arithmetic on the GPU"), and a processor does several a cycle
// where it does one integer product. Relaxed SIMD may leave the operation unfused, so the module exports `isFused`.
import { invert } from '@noble/curves/abstract/modular.js';
import { FP_BYTES, PRIME } from '../../src/bls12-377/parameters.ts';
import { binary, i32, i64, item, offset, simd, unary, v128, type Pointer, type V128 } from '../codegen/instructions.ts';
import { liftIfNegative, range, regroup } from '../codegen/limbs.ts';
import type { Body, Module } from '../codegen/module.ts';
import type { Lanes } from './lanes.ts';

const SHAPE = { prime: PRIME, limbCount: 8, limbBits: 48 };
const LIMBS = range(SHAPE.limbCount);
const BASE = 2 ** SHAPE.limbBits;
const RADIX = 1n << BigInt(SHAPE.limbCount * SHAPE.limbBits);
const ELEMENT_SIZE = 8 * SHAPE.limbCount;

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

const limbsAt = (at: Pointer): V128[] => LIMBS.map(i => v128.load(at, 16 * i));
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
 * Montgomery multiplication, row by row. Each column keeps two sums. `high` starts at a constant so large that every
 * product added to it is rounded to a multiple of the base, and `low` collects what each rounding dropped. With
 * limbs up to 2^47, `high` moves by less than 2^99 and `low` stays below 2^52, so both are exact.
 */
function montgomery(f: Body, splat: Splat, a: readonly V128[], b: readonly V128[]): V128[] {
  const toMultiple = splat(TO_INTEGER * BASE);
  const prime = signedLimbs(PRIME).map(splat);
  const negatedInverse = splat(signedLimbs(-invert(PRIME, BigInt(BASE)))[0]!);
  const high: V128[] = [];
  const low: V128[] = [];

  const addLow = (k: number, value: V128): void => void (low[k] = f.let(low[k] ? add(low[k], value) : value));
  const carryHigh = (k: number): void => addLow(k + 1, fma(high[k]!, splat(1 / BASE), splat(-TO_INTEGER)));
  function addProduct(k: number, x: V128, operand: V128): void {
    const [y, before] = [f.let(operand), high[k] ?? f.let(toMultiple)];
    high[k] = f.let(fma(x, y, before));
    addLow(k, fma(x, y, sub(before, high[k])));
  }

  for (const i of LIMBS) {
    const x = f.let(a[i]!);
    const doubled = a === b ? f.let(add(x, x)) : x;
    const addTerm = (j: number): void => {
      if (a !== b || j >= i) addProduct(i + j, j > i ? doubled : x, b[j]!);
    };
    // The quotient comes first, because the next row waits for it.
    addTerm(0);
    const quotient = f.let(fma(low[i]!, negatedInverse, sub(toMultiple, fma(low[i]!, negatedInverse, toMultiple))));
    // This sum is a multiple of the base, so it is exact in one step.
    const cleared = fma(quotient, prime[0]!, low[i]!);
    low[i + 1] = f.let(low[i + 1] ? fma(cleared, splat(1 / BASE), low[i + 1]!) : mul(cleared, splat(1 / BASE)));
    carryHigh(i);
    for (const j of LIMBS.slice(1)) addTerm(j);
    for (const j of LIMBS.slice(1)) addProduct(i + j, quotient, prime[j]!);
  }

  return LIMBS.map(i => {
    const k = SHAPE.limbCount + i;
    if (i === SHAPE.limbCount - 1) return low[k]!;
    const excess = f.let(rounded(splat, low[k]!, 1 / BASE));
    carryHigh(k);
    addLow(k + 1, excess);
    return f.let(fma(excess, splat(-BASE), low[k]!));
  });
}

function sum(f: Body, splat: Splat, out: Pointer, terms: Parameters<Lanes['sum']>[2]): void {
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
    // Each carry is small, and is not carried on, so that no limb waits for the one below.
    const excess = i < SHAPE.limbCount - 1 ? f.let(rounded(splat, reduced, 1 / BASE)) : undefined;
    const kept = excess ? fma(excess, splat(-BASE), reduced) : reduced;
    f.emit(v128.store(out, 16 * i, carried ? add(kept, carried) : kept));
    carried = excess;
  }
}

const scatter: Lanes['scatter'] = (f, [first, second], vector) => {
  for (const i of range(SHAPE.limbCount / 2)) {
    const [even, odd] = [f.let(v128.load(vector, 32 * i)), f.let(v128.load(vector, 32 * i + 16))];
    f.emit(v128.store(first!, 16 * i, lowHalves(even, odd)), v128.store(second!, 16 * i, highHalves(even, odd)));
  }
};

export function defineFloatLanes(module: Module): Lanes {
  const splat = constantsIn(module);
  const vectorOf = (value: bigint): number => module.data(Float64Array.from(signedLimbs(value).flatMap(x => [x, x])));
  const signs = module.data(Float64Array.of(0, 0, -0, 0, 0, -0, -0, -0));
  const scratch = module.reserve(2 * ELEMENT_SIZE);
  const inRow = (at: Pointer): Pointer[] => [at, offset(at, ELEMENT_SIZE)];

  const gather: Lanes['gather'] = (f, out, [first, second], negated) => {
    const sign = negated && f.let(v128.load(item(signs, i32.add(negated[0]!, i32.shl(negated[1]!, 1)), 16)));
    for (const i of range(SHAPE.limbCount / 2)) {
      const [a, b] = [f.let(v128.load(first!, 16 * i)), f.let(v128.load(second!, 16 * i))];
      [lowHalves(a, b), highHalves(a, b)].forEach((limb, j) =>
        f.emit(v128.store(out, 32 * i + 16 * j, sign ? v128.xor(limb, sign) : limb)),
      );
    }
  };

  const product = module.func('fp_mul', ['i32', 'i32', 'i32'], 'void', (f, out, a, b) =>
    store(f, out, montgomery(f, splat, limbsAt(a), limbsAt(b))),
  );

  // (2^47 + 1)² less its rounded value is 1 only if the product was not rounded first.
  module.func('isFused', [], 'i32', f => {
    const x = splat(2 ** 47 + 1);
    f.return(anyTrue(equal(fma(x, x, splat(-(2 ** 94 + 2 ** 48))), splat(1))));
  });

  return {
    count: 2,
    elementSize: ELEMENT_SIZE,
    one: vectorOf((RADIX % PRIME) - PRIME),
    mul: product,
    gather,
    scatter,
    sum: (f, out, terms) => sum(f, splat, out, terms),

    square: module.func('fp_square', ['i32', 'i32'], 'void', (f, out, a) => {
      const limbs = limbsAt(a);
      store(f, out, montgomery(f, splat, limbs, limbs));
    }),

    // A product is smaller than p and fully carried, so zero has one form.
    anyZero: module.func('fp_anyZero', ['i32'], 'i32', (f, a) =>
      f.return(anyTrue(equal(limbsAt(a).reduce(v128.or), splat(0)))),
    ),

    decode: module.func('fp_decode', ['i32', 'i32'], 'void', (f, out, bytes) => {
      for (const lane of [0, 1]) {
        const words = range(FP_BYTES / 8).map(i => f.let(i64.load(bytes, lane * FP_BYTES + 8 * i)));
        regroup(words, 64, SHAPE.limbBits, SHAPE.limbCount).forEach((limb, i) =>
          f.emit(i64.store(scratch, 16 * i + 8 * lane, i64.add(limb, TO_INTEGER_BITS))),
        );
      }
      const limbs = limbsAt(scratch).map(limb => sub(limb, splat(TO_INTEGER)));
      store(f, scratch, limbs);
      f.emit(product(scratch, scratch, vectorOf(((RADIX ** 2n + PRIME / 2n) % PRIME) - PRIME / 2n)));
      scatter(f, inRow(out), scratch);
    }),

    encode: module.func('fp_encode', ['i32', 'i32'], 'void', (f, bytes, elements) => {
      gather(f, scratch, inRow(elements));
      f.emit(product(scratch, scratch, vectorOf(1n)));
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
