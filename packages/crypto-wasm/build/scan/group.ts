// decaf377 on 32-byte encodings, in constant time. src/decaf377.ts has the same formulas in BigInt arithmetic.
import { D, ZETA } from '../../src/decaf377.ts';
import type { Field } from '../codegen/field.ts';
import { i32, item, offset, type Pointer } from '../codegen/instructions.ts';
import type { Body, Module } from '../codegen/module.ts';
import type { Formulas, Value } from './formulas.ts';
import { defineInverseSqrt } from './inverse-sqrt.ts';
import { defineChoose } from './lanes.ts';

const WINDOW_BITS = 4;

/**
 * Defines `isElement(bytes)`, `mapToGroup(out, r)` and `multiply(out, bytes, scalar)`, which returns 0 for an invalid
 * encoding.
 */
export function defineGroup(module: Module, field: Field, formulas: (f: Body) => Formulas): void {
  const inverseSqrt = defineInverseSqrt(module, field, formulas);
  const pointSize = 4 * field.size;
  const choosePoint = defineChoose(module, 'point_choose', pointSize);
  const input = module.reserve(field.size);
  const root = module.reserve(field.size);
  const result = module.reserve(pointSize);
  const addend = module.reserve(pointSize);
  const multiples = module.reserve(pointSize << WINDOW_BITS);

  /** Extended coordinates: x = X/Z, y = Y/Z and x·y = T/Z. */
  const coordinates = (point: Pointer) => ({
    X: point,
    Y: offset(point, field.size),
    Z: offset(point, 2 * field.size),
    T: offset(point, 3 * field.size),
  });
  const setPoint = (f: Body, point: Pointer, ...values: Value[]): void =>
    values.forEach((value, i) => formulas(f).assign(offset(point, i * field.size), value));
  /** The point with x = e/g and y = h/k. */
  function setFractions(f: Body, point: Pointer, e: Pointer, g: Pointer, h: Pointer, k: Pointer): void {
    const { X, Y, Z, T } = coordinates(point);
    f.emit(field.mul(X, e, k), field.mul(Y, g, h), field.mul(Z, g, k), field.mul(T, e, h));
  }

  // Hisil, Wong, Carter and Dawson, "Twisted Edwards Curves Revisited", sections 3.1 and 3.3, for a = −1.
  const addPoints = module.func('point_add', ['i32', 'i32', 'i32'], 'void', (f, out, first, second) => {
    const { add, sub, mul } = formulas(f);
    const p = coordinates(first);
    const q = coordinates(second);
    const a = mul(sub(p.Y, p.X), sub(q.Y, q.X));
    const b = mul(add(p.Y, p.X), add(q.Y, q.X));
    const c = mul(p.T, q.T, 2n * D);
    const d = mul(add(p.Z, p.Z), q.Z);
    setFractions(f, out, sub(b, a), add(d, c), add(b, a), sub(d, c));
  });
  const double = module.func('point_double', ['i32'], 'void', (f, point) => {
    const { add, sub, square } = formulas(f);
    const { X, Y, Z } = coordinates(point);
    const xx = square(X);
    const yy = square(Y);
    const zz = square(Z);
    const sum = add(yy, xx);
    const difference = sub(yy, xx);
    setFractions(f, point, sub(square(add(X, Y)), sum), difference, sum, sub(add(zz, zz), difference));
  });

  const decode = module.func('point_decode', ['i32', 'i32'], 'i32', (f, out, bytes) => {
    const { add, sub, mul, square, isNegative, negateIf } = formulas(f);
    f.emit(field.fromBytes(input, bytes));
    const ss = square(input);
    const u1 = sub(1n, ss);
    const u2 = sub(square(u1), mul(ss, 4n * D));
    const wasSquare = f.let(inverseSqrt(root, mul(u2, square(u1))));
    const twiceSU1 = mul(add(input, input), u1);
    const v = negateIf(isNegative(mul(twiceSU1, root)), root);
    const x = mul(twiceSU1, square(v), u2);
    const y = mul(add(1n, ss), v, u1);
    setPoint(f, out, x, y, 1n, mul(x, y));
    f.return(i32.and(i32.and(wasSquare, field.isCanonical(bytes)), i32.eqz(isNegative(input))));
  });

  const encode = module.func('point_encode', ['i32', 'i32'], 'void', (f, bytes, point) => {
    const { add, sub, mul, square, abs } = formulas(f);
    const { X, Z, T } = coordinates(point);
    const u1 = mul(add(X, T), sub(X, T));
    f.let(inverseSqrt(root, mul(u1, -1n - D, square(X))));
    f.emit(field.toBytes(bytes, abs(mul(-1n - D, root, sub(mul(abs(mul(root, u1)), Z), T), X))));
  });

  module.func('isElement', ['i32'], 'i32', (f, bytes) => f.return(decode(result, bytes)));

  module.func('multiply', ['i32', 'i32', 'i32'], 'i32', (f, out, bytes, scalar) => {
    const point = multiples + pointSize;
    f.if(i32.eqz(decode(point, bytes)), () => f.return(i32.const(0)));
    setPoint(f, multiples, 0n, 1n, 1n, 0n);
    setPoint(f, result, 0n, 1n, 1n, 0n);
    f.for(2, 1 << WINDOW_BITS, 1, n =>
      f.emit(addPoints(item(multiples, n, pointSize), item(multiples - pointSize, n, pointSize), point)),
    );
    f.for(0, 256, WINDOW_BITS, done => {
      const bit = f.let(i32.sub(256 - WINDOW_BITS, done));
      const byte = i32.load8U(i32.add(scalar, i32.shrU(bit, 3)));
      const digit = f.let(i32.and(i32.shrU(byte, i32.and(bit, 7)), (1 << WINDOW_BITS) - 1));
      f.for(0, WINDOW_BITS, 1, () => f.emit(double(result)));
      // Every entry is read, so that no address depends on the digit.
      f.for(0, 1 << WINDOW_BITS, 1, n =>
        f.emit(choosePoint(addend, addend, item(multiples, n, pointSize), i32.eq(n, digit))),
      );
      f.emit(addPoints(result, result, addend));
    });
    f.emit(encode(out, result));
    f.return(i32.const(1));
  });

  module.func('mapToGroup', ['i32', 'i32'], 'void', (f, out, bytes) => {
    const { add, sub, mul, square, choose, isNegative, negateIf } = formulas(f);
    f.emit(field.fromBytes(input, bytes));
    const r = mul(ZETA, square(input));
    const numerator = mul(add(r, 1n), -1n - 2n * D);
    const denominator = mul(sub(mul(r, D), D + 1n), sub(mul(r, D + 1n), D));
    const wasSquare = f.let(inverseSqrt(root, mul(numerator, denominator)));
    const x = choose(wasSquare, root, mul(root, input));
    const unsigned = mul(x, numerator);
    const t = sub(negateIf(wasSquare, mul(x, unsigned, sub(r, 1n), (1n + 2n * D) ** 2n)), 1n);
    const s = negateIf(i32.eq(isNegative(unsigned), wasSquare), unsigned);
    setFractions(f, result, add(s, s), sub(1n, square(s)), add(1n, square(s)), t);
    f.emit(encode(out, result));
  });
}
