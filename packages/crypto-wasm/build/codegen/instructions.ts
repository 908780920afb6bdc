// WebAssembly instructions as typed expression trees. An expression is evaluated each time that it is used, so bind
// one that is needed twice with `Body.let`. Opcodes: core specification, section 5.4.
import { signed, unsigned, type Code } from './encoding.ts';

export type ValueType = 'i32' | 'i64' | 'f64' | 'v128';
export type ResultType = ValueType | 'void';

export interface Expr<T extends ResultType> {
  readonly type: T;
  readonly code: Code;
}

export type I32 = Expr<'i32'>;
export type I64 = Expr<'i64'>;
export type V128 = Expr<'v128'>;
export type Statement = Expr<'void'>;

/** An integer operand may be given as a literal: a number for i32, and a number or a bigint for i64. */
export type Operand<T extends ValueType> =
  Expr<T> | (T extends 'i32' ? number : T extends 'i64' ? number | bigint : never);

/** A byte address in memory. */
export type Pointer = Operand<'i32'>;

export function codeOf(type: ValueType, operand: Expr<ValueType> | number | bigint): Code {
  if (typeof operand === 'object') return operand.code;
  const value = BigInt(operand);
  return type === 'i32' ? [0x41, signed(BigInt.asIntN(32, value))] : [0x42, signed(BigInt.asIntN(64, value))];
}

/** The opcode of a vector instruction. */
export const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];

export const unary =
  <A extends ValueType, R extends ValueType>(from: A, type: R, opcode: Code) =>
  (a: Operand<A>): Expr<R> => ({ type, code: [codeOf(from, a), opcode] });

export const binary =
  <A extends ValueType, R extends ValueType>(from: A, type: R, opcode: Code) =>
  (a: Operand<A>, b: Operand<A>): Expr<R> => ({ type, code: [codeOf(from, a), codeOf(from, b), opcode] });

export const load =
  <T extends ValueType>(type: T, opcode: Code) =>
  (address: Pointer, offset = 0): Expr<T> => ({ type, code: [codeOf('i32', address), opcode, 0, unsigned(offset)] });

export const store =
  <T extends ValueType>(type: T, opcode: Code) =>
  (address: Pointer, offset: number, value: Operand<T>): Statement => ({
    type: 'void',
    code: [codeOf('i32', address), codeOf(type, value), opcode, 0, unsigned(offset)],
  });

/** Both integer types number their comparisons, and their arithmetic, in the same order. */
const integer = <T extends 'i32' | 'i64'>(type: T, comparisons: number, arithmetic: number) => ({
  const: (value: number | bigint): Expr<T> => ({ type, code: codeOf(type, value) }),
  eqz: unary(type, 'i32', comparisons),
  eq: binary(type, 'i32', comparisons + 1),
  ne: binary(type, 'i32', comparisons + 2),
  ltS: binary(type, 'i32', comparisons + 3),
  ltU: binary(type, 'i32', comparisons + 4),
  gtS: binary(type, 'i32', comparisons + 5),
  gtU: binary(type, 'i32', comparisons + 6),
  geS: binary(type, 'i32', comparisons + 9),
  geU: binary(type, 'i32', comparisons + 10),
  add: binary(type, type, arithmetic),
  sub: binary(type, type, arithmetic + 1),
  mul: binary(type, type, arithmetic + 2),
  and: binary(type, type, arithmetic + 7),
  or: binary(type, type, arithmetic + 8),
  xor: binary(type, type, arithmetic + 9),
  shl: binary(type, type, arithmetic + 10),
  shrS: binary(type, type, arithmetic + 11),
  shrU: binary(type, type, arithmetic + 12),
  rotr: binary(type, type, arithmetic + 14),
  /** Both values are evaluated. */
  select: (condition: I32, ifTrue: Operand<T>, ifFalse: Operand<T>): Expr<T> => ({
    type,
    code: [codeOf(type, ifTrue), codeOf(type, ifFalse), condition.code, 0x1b],
  }),
});

export const i32 = {
  ...integer('i32', 0x45, 0x6a),
  load: load('i32', 0x28),
  load8U: load('i32', 0x2d),
  store: store('i32', 0x36),
  store8: store('i32', 0x3a),
  wrap: unary('i64', 'i32', 0xa7),
};

export const i64 = {
  ...integer('i64', 0x50, 0x7c),
  load: load('i64', 0x29),
  load32U: load('i64', 0x35),
  store: store('i64', 0x37),
  store32: store('i64', 0x3e),
  extendU: unary('i32', 'i64', 0xad),
};

/** The instructions common to all lane types. Build other vector instructions from `unary`, `binary` and `simd`. */
export const v128 = {
  const: (lanes: ArrayBufferView): V128 => ({
    type: 'v128',
    code: [simd(0x0c), [...new Uint8Array(lanes.buffer, lanes.byteOffset, 16)]],
  }),
  load: load('v128', simd(0x00)),
  store: store('v128', simd(0x0b)),
  /** Picks sixteen of the thirty-two bytes of `a` and `b`. */
  shuffle: (a: V128, b: V128, bytes: readonly number[]): V128 => ({
    type: 'v128',
    code: [a.code, b.code, simd(0x0d), bytes],
  }),
  and: binary('v128', 'v128', simd(0x4e)),
  or: binary('v128', 'v128', simd(0x50)),
  xor: binary('v128', 'v128', simd(0x51)),
};

/** `base + bytes`, folded when the base is a literal. */
export const offset = (base: Pointer, bytes: number): Pointer =>
  typeof base === 'number' ? base + bytes : bytes === 0 ? base : i32.add(base, bytes);

/** The address of item `index` of an array whose items are `size` bytes apart. */
export const item = (base: Pointer, index: I32, size: number): I32 => i32.add(base, i32.mul(index, size));
