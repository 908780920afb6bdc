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
  /** The size in bytes of one element in a stored point. A vector takes `count` times as many. */
  readonly elementSize: number;
  /** The address of a vector of ones. */
  readonly one: number;
  readonly mul: BinaryOperation;
  readonly square: UnaryOperation;
  /** Whether any lane of a product is zero. */
  readonly anyZero: Func<['i32'], 'i32'>;
  /** `(out, bytes)`: decodes two consecutive elements from two 48-byte integers. */
  readonly decode: UnaryOperation;
  /** `(bytes, elements)`, the reverse. */
  readonly encode: UnaryOperation;
  /** Emits out = Σ terms, reduced. The absolute values of the factors may add up to at most 12. */
  readonly sum: (f: Body, out: Pointer, terms: readonly Term[]) => void;
  /** Emits code that loads one element into each lane, and negates it if the lane's `negated` is 1. */
  readonly gather: (f: Body, out: Pointer, elements: readonly Pointer[], negated?: readonly I32[]) => void;
  readonly scatter: (f: Body, elements: readonly Pointer[], vector: Pointer) => void;
}
