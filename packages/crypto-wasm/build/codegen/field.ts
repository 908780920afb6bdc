// A prime field as WebAssembly functions over pointers. An element is `limbCount` 32-bit words that hold x·R modulo p,
// where R = 2^(limbCount·limbBits). Results lie in [0, 2p), so compare with `equals`, never by bytes. The output may
// be the same address as an input. No function's time depends on an element's value.
import { i32, i64, type I64, type Pointer } from './instructions.ts';
import {
  carry,
  liftIfNegative,
  limbsOf,
  loadLimbs,
  montgomerySum,
  range,
  reduceOnce,
  regroup,
  storeLimbs,
  type FieldShape,
  type Limbs,
} from './limbs.ts';
import type { Body, Func, Module } from './module.ts';

/** The field that BLS12-377 is defined over. */
export const FIELD_377: FieldShape = {
  prime: 0x1ae3a4617c510eac63b05c06ca1493b1a22d9f300f5138f1ef3622fba094800170b5d44300000008508c00000000001n,
  limbCount: 13,
  limbBits: 30,
};

/** BLS12-377's scalar field, which decaf377 and Poseidon are defined over. */
export const FIELD_253: FieldShape = {
  prime: 0x12ab655e9a2ca55660b44d1e5c37b00159aa76fed00000010a11800000000001n,
  limbCount: 9,
  limbBits: 29,
};

/** `(out, a)` */
export type UnaryOperation = Func<['i32', 'i32']>;
/** `(out, a, b)` */
export type BinaryOperation = Func<['i32', 'i32', 'i32']>;

export interface Field {
  readonly name: string;
  readonly shape: FieldShape;
  /** The bytes that an element takes in memory. */
  readonly size: number;
  /** The length of the little-endian encoding: 32 or 48. */
  readonly encodedSize: number;
  /** The limbs of a value in Montgomery form. */
  readonly limbs: (value: bigint) => bigint[];
  /** The address of a constant element. */
  readonly constant: (value: bigint) => number;
  readonly copy: UnaryOperation;
  readonly add: BinaryOperation;
  readonly sub: BinaryOperation;
  readonly negate: UnaryOperation;
  /** a + b with no reduction, to feed `mul` or `square`. */
  readonly addUnreduced: BinaryOperation;
  /** a − b + 2p with no reduction, to feed `mul` or `square`. `b` must be below 2p. */
  readonly subUnreduced: BinaryOperation;
  /** Accepts unreduced operands as long as a·b < p·R: up to 20p each in `FIELD_253`, and 98p in `FIELD_377`. */
  readonly mul: BinaryOperation;
  readonly square: UnaryOperation;
  /** Brings an element into [0, p), where equal elements have equal limbs. It stays in Montgomery form. */
  readonly normalize: UnaryOperation;
  readonly isZero: Func<['i32'], 'i32'>;
  readonly equals: Func<['i32', 'i32'], 'i32'>;
  /** `(out, bytes)`. Reduces any little-endian integer. Use `isCanonical` to check that it was below p. */
  readonly fromBytes: UnaryOperation;
  /** `(bytes, a)`. Writes the canonical little-endian encoding. */
  readonly toBytes: UnaryOperation;
  readonly isCanonical: Func<['i32'], 'i32'>;
}

/** Defines a field's functions, exported as `<name>_mul` and so on. */
export function defineField(module: Module, name: string, shape: FieldShape): Field {
  const { prime, limbCount, limbBits } = shape;
  const radix = 1n << BigInt(limbCount * limbBits);
  if (limbBits > 30 || radix < 4n * prime) throw new RangeError(`The limbs of ${name} leave no room for carries.`);
  const words = Math.ceil(prime.toString(2).length / 64);
  const twicePrime = limbsOf(shape, 2n * prime);
  const limbs = (value: bigint): bigint[] => limbsOf(shape, (((value % prime) + prime) * radix) % prime);
  const constants = new Map<bigint, number>();

  const unary = (operation: string, compute: (f: Body, a: I64[]) => Limbs): UnaryOperation =>
    module.func(`${name}_${operation}`, ['i32', 'i32'], 'void', (f, out, a) =>
      storeLimbs(f, out, compute(f, loadLimbs(f, shape, a))),
    );
  const binary = (operation: string, compute: (f: Body, a: I64[], b: I64[]) => Limbs): BinaryOperation =>
    module.func(`${name}_${operation}`, ['i32', 'i32', 'i32'], 'void', (f, out, a, b) =>
      storeLimbs(f, out, compute(f, loadLimbs(f, shape, a), loadLimbs(f, shape, b))),
    );
  const plus = (a: Limbs, b: Limbs): I64[] => a.map((limb, i) => i64.add(limb, b[i]!));
  const minus = (a: Limbs, b: Limbs): I64[] => a.map((limb, i) => i64.sub(limb, b[i]!));
  const subtract = (f: Body, a: Limbs, b: Limbs): I64[] => liftIfNegative(f, shape, minus(a, b), 2n * prime);
  const differs = (a: Limbs, b: Limbs): I64 => a.map((limb, i) => i64.xor(limb, b[i]!)).reduce((x, y) => i64.or(x, y));
  const zero = limbsOf(shape, 0n);
  const vanishes = (a: Limbs) => i32.or(i64.eqz(differs(a, zero)), i64.eqz(differs(a, limbsOf(shape, prime))));
  const loadEncoded = (f: Body, bytes: Pointer): I64[] => {
    const loaded = range(words).map(i => f.let(i64.load(bytes, 8 * i)));
    return regroup(loaded, 64, limbBits, limbCount).map(limb => f.let(limb));
  };

  return {
    name,
    shape,
    size: 4 * limbCount,
    encodedSize: 8 * words,
    limbs,
    constant(value) {
      const address = constants.get(value) ?? module.data(Uint32Array.from(limbs(value), Number));
      constants.set(value, address);
      return address;
    },
    copy: unary('copy', (_, a) => a),
    add: binary('add', (f, a, b) => reduceOnce(f, shape, plus(a, b), 2n * prime)),
    sub: binary('sub', subtract),
    negate: unary('negate', (f, a) => subtract(f, zero, a)),
    addUnreduced: binary('addUnreduced', (f, a, b) => carry(f, shape, plus(a, b))),
    subUnreduced: binary('subUnreduced', (f, a, b) => carry(f, shape, plus(minus(a, b), twicePrime))),
    mul: binary('mul', (f, a, b) => montgomerySum(f, shape, [[a, b]])),
    square: unary('square', (f, a) => montgomerySum(f, shape, [[a, a]])),
    normalize: unary('normalize', (f, a) => reduceOnce(f, shape, a, prime)),
    isZero: module.func(`${name}_isZero`, ['i32'], 'i32', (f, a) => f.return(vanishes(loadLimbs(f, shape, a)))),
    equals: module.func(`${name}_equals`, ['i32', 'i32'], 'i32', (f, a, b) =>
      f.return(vanishes(subtract(f, loadLimbs(f, shape, a), loadLimbs(f, shape, b)))),
    ),
    fromBytes: module.func(`${name}_fromBytes`, ['i32', 'i32'], 'void', (f, out, bytes) =>
      storeLimbs(f, out, montgomerySum(f, shape, [[loadEncoded(f, bytes), limbs(radix)]])),
    ),
    toBytes: module.func(`${name}_toBytes`, ['i32', 'i32'], 'void', (f, bytes, a) => {
      const plain = reduceOnce(f, shape, montgomerySum(f, shape, [[loadLimbs(f, shape, a), [1n]]]), prime);
      f.emit(...regroup(plain, limbBits, 64, words).map((word, i) => i64.store(bytes, 8 * i, word)));
    }),
    isCanonical: module.func(`${name}_isCanonical`, ['i32'], 'i32', (f, bytes) => {
      const difference = carry(f, shape, minus(loadEncoded(f, bytes), limbsOf(shape, prime)));
      f.return(i64.ltS(difference.at(-1)!, 0));
    }),
  };
}

/** Defines `out = a^exponent` for a fixed positive exponent, by sliding windows. p − 2 inverts, and maps 0 to 0. */
export function definePower(module: Module, field: Field, operation: string, exponent: bigint): UnaryOperation {
  const windowBits = 5;
  const oddPowers = range(2 ** (windowBits - 1)).map(() => module.reserve(field.size));
  const windows = exponent.toString(2).match(new RegExp(`1(?:[01]{0,${windowBits - 2}}1)?|0+`, 'g'))!;
  const powerFor = (window: string): number => oddPowers[parseInt(window, 2) >> 1]!;

  return module.func(`${field.name}_${operation}`, ['i32', 'i32'], 'void', (f, out, a) => {
    f.emit(field.copy(oddPowers[0]!, a), field.square(out, a));
    oddPowers.slice(1).forEach((power, i) => f.emit(field.mul(power, oddPowers[i]!, out)));
    f.emit(field.copy(out, powerFor(windows[0])));
    for (const window of windows.slice(1)) {
      f.for(0, window.length, 1, () => f.emit(field.square(out, out)));
      if (window.startsWith('1')) f.emit(field.mul(out, out, powerFor(window)));
    }
  });
}
