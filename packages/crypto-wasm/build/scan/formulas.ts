// Lets a function over Fq be written as its formula. Each operation emits a call and returns the static address of its
// result, so a function written with these must not call itself.
import type { Field } from '../codegen/field.ts';
import { i32, type I32, type Pointer } from '../codegen/instructions.ts';
import type { Body, Module } from '../codegen/module.ts';
import { defineChoose } from './lanes.ts';

/** The address of an element, or a constant. */
export type Value = Pointer | bigint;

export interface Formulas {
  add: (a: Value, b: Value) => Pointer;
  sub: (a: Value, b: Value) => Pointer;
  mul: (first: Value, ...rest: Value[]) => Pointer;
  square: (a: Value) => Pointer;
  /** `ifOne` or `ifZero`, by a bit and with no branch. */
  choose: (bit: I32, ifOne: Value, ifZero: Value) => Pointer;
  /** 1 if the canonical integer is odd, which is decaf377's meaning of negative. */
  isNegative: (a: Value) => I32;
  negateIf: (bit: I32, a: Value) => Pointer;
  abs: (a: Value) => Pointer;
  assign: (out: Pointer, a: Value) => void;
}

export function defineFormulas(module: Module, field: Field): (f: Body) => Formulas {
  const chooseElement = defineChoose(module, `${field.name}_choose`, field.size);
  const encoding = module.reserve(field.encodedSize);
  const at = (value: Value): Pointer => (typeof value === 'bigint' ? field.constant(value) : value);

  return f => {
    const fresh = (compute: (out: number) => Parameters<Body['emit']>[0]): Pointer => {
      const out = module.reserve(field.size);
      f.emit(compute(out));
      return out;
    };
    const formulas: Formulas = {
      add: (a, b) => fresh(out => field.add(out, at(a), at(b))),
      sub: (a, b) => fresh(out => field.sub(out, at(a), at(b))),
      mul: (first, ...rest) => rest.reduce<Pointer>((a, b) => fresh(out => field.mul(out, a, at(b))), at(first)),
      square: a => fresh(out => field.square(out, at(a))),
      choose: (bit, ifOne, ifZero) => fresh(out => chooseElement(out, at(ifZero), at(ifOne), bit)),
      isNegative(a) {
        f.emit(field.toBytes(encoding, at(a)));
        return f.let(i32.and(i32.load8U(encoding), 1));
      },
      negateIf: (bit, a) => formulas.choose(bit, formulas.sub(0n, a), a),
      abs: a => formulas.negateIf(formulas.isNegative(a), a),
      assign: (out, a) => f.emit(field.copy(out, at(a))),
    };
    return formulas;
  };
}
