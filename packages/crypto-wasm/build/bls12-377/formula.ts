// Lets a function over pointers be written as its formula: each step calls one operation, and leaves its result in
// static memory of its own. Such functions do not recurse, so they need no stack.
import type { BinaryOperation, UnaryOperation } from '../codegen/field.ts';
import { offset, type Pointer } from '../codegen/instructions.ts';
import type { Body, Func, Module } from '../codegen/module.ts';

export interface Ring {
  readonly name: string;
  readonly size: number;
  readonly copy: UnaryOperation;
  readonly add: BinaryOperation;
  readonly sub: BinaryOperation;
  readonly negate: UnaryOperation;
  readonly mul: BinaryOperation;
  readonly square: UnaryOperation;
  readonly invert: UnaryOperation;
  readonly equals: Func<['i32', 'i32'], 'i32'>;
}

export type Pair = [Pointer, Pointer];
export type Triple = [Pointer, Pointer, Pointer];

export interface Steps {
  /** Any operation that writes one element of the ring to its first argument. */
  readonly apply: <A extends Pointer[]>(
    operation: (out: Pointer, ...args: A) => ReturnType<UnaryOperation>,
    ...args: A
  ) => Pointer;
  readonly add: (first: Pointer, ...rest: Pointer[]) => Pointer;
  readonly sub: (first: Pointer, ...rest: Pointer[]) => Pointer;
  readonly negate: (a: Pointer) => Pointer;
  readonly mul: (a: Pointer, b: Pointer) => Pointer;
  readonly square: (a: Pointer) => Pointer;
  /** A small positive multiple, by doubling and adding. */
  readonly times: (factor: number, a: Pointer) => Pointer;
  /** a0·b1 + a1·b0 in one product, given a0·b0 and a1·b1 (Karatsuba). */
  readonly cross: (a: Pair, b: Pair, products: Pair) => Pointer;
  /** The addresses of consecutive elements. */
  readonly pair: (at: Pointer) => Pair;
  readonly triple: (at: Pointer) => Triple;
  /** Copies results to consecutive elements. Do it last, because the output may be an input too. */
  readonly write: (out: Pointer, ...values: Pointer[]) => void;
}

export function stepsIn(module: Module, f: Body, ring: Ring): Steps {
  const apply: Steps['apply'] = (operation, ...args) => {
    const out = module.reserve(ring.size);
    f.emit(operation(out, ...args));
    return out;
  };
  const add: Steps['add'] = (...terms) => terms.reduce((a, b) => apply(ring.add, a, b));
  const sub: Steps['sub'] = (...terms) => terms.reduce((a, b) => apply(ring.sub, a, b));
  const mul: Steps['mul'] = (a, b) => apply(ring.mul, a, b);
  const times: Steps['times'] = (factor, a) => {
    if (factor === 1) return a;
    const half = times(factor >> 1, a);
    return factor % 2 ? add(half, half, a) : add(half, half);
  };
  return {
    apply,
    add,
    sub,
    mul,
    times,
    negate: a => apply(ring.negate, a),
    square: a => apply(ring.square, a),
    cross: (a, b, products) => sub(mul(add(...a), add(...b)), ...products),
    pair: at => [at, offset(at, ring.size)],
    triple: at => [at, offset(at, ring.size), offset(at, 2 * ring.size)],
    write: (out, ...values) => f.emit(...values.map((value, i) => ring.copy(offset(out, i * ring.size), value))),
  };
}

export interface Formulas {
  readonly unary: (name: string, formula: (steps: Steps, a: Pointer) => Pointer[]) => UnaryOperation;
  readonly binary: (name: string, formula: (steps: Steps, a: Pointer, b: Pointer) => Pointer[]) => BinaryOperation;
}

/** Defines functions named `<prefix>_<name>`, each of which writes consecutive elements of `ring`. */
export const formulasOver = (module: Module, ring: Ring, prefix: string): Formulas => ({
  unary: (name, formula) =>
    module.func(`${prefix}_${name}`, ['i32', 'i32'], 'void', (f, out, a) => {
      const steps = stepsIn(module, f, ring);
      steps.write(out, ...formula(steps, a));
    }),
  binary: (name, formula) =>
    module.func(`${prefix}_${name}`, ['i32', 'i32', 'i32'], 'void', (f, out, a, b) => {
      const steps = stepsIn(module, f, ring);
      steps.write(out, ...formula(steps, a, b));
    }),
});
