// Linear combinations, expanded so that they refer only to variables.
import { Fq } from '../../src/fields.ts';
import type { ConstraintSystem } from './constraint-system.ts';

/** Coefficients by variable, none of them zero. Variable 0 is the constant 1. */
export type Sum = ReadonlyMap<number, bigint>;

export type Constraint = readonly [a: Sum, b: Sum, c: Sum];

export const variable = (index: number): Sum => new Map([[index, 1n]]);

export function combine(parts: Iterable<readonly [factor: bigint, sum: Sum]>): Sum {
  const total = new Map<number, bigint>();
  for (const [factor, sum] of parts) {
    for (const [index, coefficient] of sum) total.set(index, (total.get(index) ?? 0n) + factor * coefficient);
  }
  for (const [index, coefficient] of total) {
    const reduced = Fq.create(coefficient);
    if (reduced === 0n) total.delete(index);
    else total.set(index, reduced);
  }
  return total;
}

export const without = (sum: Sum, isDropped: (index: number) => boolean): Sum =>
  new Map([...sum].filter(([index]) => !isDropped(index)));

export function constraintsOf({ assignment, combinations, constraints }: ConstraintSystem): Constraint[] {
  const sums = assignment.map((_, index) => variable(index));
  for (const terms of combinations) {
    const isAlias = terms.length === 1 && terms[0]![0] === 1n;
    sums.push(isAlias ? sums[terms[0]![1]]! : combine(terms.map(([factor, value]) => [factor, sums[value]!])));
  }
  const sumOf = (combination: number): Sum => sums[assignment.length + combination]!;
  return constraints.map(([a, b, c]) => [sumOf(a), sumOf(b), sumOf(c)]);
}
