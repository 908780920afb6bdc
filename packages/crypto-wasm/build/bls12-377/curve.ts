// Points (X : Y : Z) of y² = x³ + b, by the branch-free formulas of Renes, Costello and Batina, "Complete addition
// formulas for prime order elliptic curves", section 3.2. They hold for every pair of points of odd order. Where two
// points differ by one of order two they give (0 : 0 : 0), which every later operation keeps.
import type { UnaryOperation } from '../codegen/field.ts';
import type { Module } from '../codegen/module.ts';
import { formulasOver, type Ring } from './formula.ts';

export function defineCurve(module: Module, name: string, field: Ring, times3b: UnaryOperation): void {
  const { unary, binary } = formulasOver(module, field, name);

  binary('add', ({ triple, apply, add, sub, mul, times, cross }, p, q) => {
    const [x1, y1, z1] = triple(p);
    const [x2, y2, z2] = triple(q);
    const xx = mul(x1, x2);
    const yy = mul(y1, y2);
    const zz = mul(z1, z2);
    const xy = cross([x1, y1], [x2, y2], [xx, yy]);
    const yz = cross([y1, z1], [y2, z2], [yy, zz]);
    const bxz = apply(times3b, cross([x1, z1], [x2, z2], [xx, zz]));
    const bzz = apply(times3b, zz);
    const sum = add(yy, bzz);
    const difference = sub(yy, bzz);
    const xx3 = times(3, xx);
    return [
      sub(mul(xy, difference), mul(yz, bxz)),
      add(mul(sum, difference), mul(xx3, bxz)),
      add(mul(yz, sum), mul(xx3, xy)),
    ];
  });

  unary('double', ({ triple, apply, add, sub, mul, square, times }, p) => {
    const [x, y, z] = triple(p);
    const yy = square(y);
    const bzz = apply(times3b, square(z));
    const difference = sub(yy, times(3, bzz));
    const yy8 = times(8, yy);
    return [
      times(2, mul(mul(x, y), difference)),
      add(mul(difference, add(yy, bzz)), mul(yy8, bzz)),
      mul(yy8, mul(y, z)),
    ];
  });
}
