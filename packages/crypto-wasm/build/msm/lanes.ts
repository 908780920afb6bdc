// Arithmetic in the 377-bit field on one or more elements at a time. The batched addition is written once against
// this, and generated for each kind of lane.
import type { BinaryOperation, UnaryOperation } from '../codegen/field.ts';
import type { I32, Pointer } from '../codegen/instructions.ts';
import type { Body, Func } from '../codegen/module.ts';

/** A small integer times the vector at an address. */
export type Term = readonly [factor: number, vector: Pointer];

export interface Lanes {
  /** A power of two. */
  readonly count: number;
  /** The bytes of one element as a point holds it. A vector takes `count` times as many. */
  readonly elementSize: number;
  /** The address of a vector of ones. */
  readonly one: number;
  readonly mul: BinaryOperation;
  readonly square: UnaryOperation;
  /** Whether any lane of a product is zero. */
  readonly anyZero: Func<['i32'], 'i32'>;
  /** `(out, bytes)`: two elements in a row, from two 48-byte integers. */
  readonly decode: UnaryOperation;
  /** `(bytes, elements)`, the reverse. */
  readonly encode: UnaryOperation;
  /** Emits out = Σ terms, reduced. The factors' sizes may add up to 12. */
  readonly sum: (f: Body, out: Pointer, terms: readonly Term[]) => void;
  /** Emits the loading of one element into each lane, negated where `negated` is 1 and not 0. */
  readonly gather: (f: Body, out: Pointer, elements: readonly Pointer[], negated?: readonly I32[]) => void;
  readonly scatter: (f: Body, elements: readonly Pointer[], vector: Pointer) => void;
}
