// Turns a circuit's constraints into a program that computes its witness.
//
// arkworks allocates a variable just before the constraint that determines it. So, going through the constraints in
// order, each new variable is a product, a quotient, a run of bits, or the hint of one of two gadgets. Any other
// variable is an input to the program.
import { Fq } from '../../src/fields.ts';
import { type Program, STEP } from '../../src/groth16/program.ts';
import type { ConstraintSystem } from './constraint-system.ts';
import { combine, type Constraint, constraintsOf, type Sum, variable, without } from './sums.ts';

const isConstant = (sum: Sum): boolean => sum.size === Number(sum.has(0));
const soleVariable = (sum: Sum): number | undefined => (sum.size === 1 ? [...sum.keys()][0] : undefined);

/** If the constraint is the boolean constraint (1 − x)·x = 0, returns the variable x. */
function bitOf([a, b, c]: Constraint): number | undefined {
  const bit = soleVariable(b);
  return bit && c.size === 0 && a.size === 2 && a.get(0) === 1n && a.get(bit) === Fq.neg(1n) ? bit : undefined;
}

/** If the constraint is linear, returns the sum that it requires to be zero. */
function linearPartOf([a, b, c]: Constraint): Sum | undefined {
  if (a.size + b.size === 0) return c;
  return c.size === 0 && isConstant(b) ? a : undefined;
}

/**
 * Collects the program's steps. Each distinct sum is computed once, into its own value, numbered after the variables.
 */
function createWriter(variableCount: number) {
  const steps: number[] = [];
  const coefficients = new Map([1n, Fq.neg(1n)].map((coefficient, at) => [coefficient, at]));
  const known = new Map<string, number>();
  let valueCount = variableCount;

  const termsOf = (sum: Sum): number[] =>
    [...sum].flatMap(([index, coefficient]) => {
      if (!coefficients.has(coefficient)) coefficients.set(coefficient, coefficients.size);
      return [coefficients.get(coefficient)!, index];
    });
  const assign = (out: number, sum: Sum): void => void steps.push(STEP.sum, out, sum.size, ...termsOf(sum));

  function valueOf(sum: Sum): number {
    const sole = soleVariable(sum);
    if (sole !== undefined && sum.get(sole) === 1n) return sole;
    const name = termsOf(sum).join();
    if (!known.has(name)) {
      known.set(name, valueCount);
      assign(valueCount, sum);
      valueCount++;
    }
    return known.get(name)!;
  }

  return {
    valueOf,
    assign,
    step: (...words: number[]): void => void steps.push(...words),
    finish: () => ({ valueCount, steps: Uint32Array.from(steps), coefficients: [...coefficients.keys()] }),
  };
}

export function solve(system: ConstraintSystem): Program {
  const constraints = constraintsOf(system);
  const variableCount = system.assignment.length;
  const { valueOf, assign, step, finish } = createWriter(variableCount);
  const bits = new Set<number>();
  const seen = new Set<number>();
  const derived = new Set<number>();
  const isNew = (index: number): boolean => index >= system.inputCount && !seen.has(index);
  const newIn = (...sums: Sum[]): number[] =>
    [...new Set(sums.flatMap(sum => [...sum.keys()].filter(isNew)))].sort((a, b) => a - b);
  const derive = (...indices: number[]): void =>
    indices.forEach(index => {
      derived.add(index);
      seen.add(index);
    });

  /** Solves a bit decomposition, Σ 2^i·bit[i] = x, for its bits. */
  function solveBits(zero: Sum): void {
    const run = newIn(zero).filter(index => bits.has(index));
    const [first = 0] = run;
    const unit = zero.get(first)!;
    const isRun = run.every((index, i) => index === first + i && zero.get(index) === Fq.create(unit << BigInt(i)));
    if (run.length < 2 || !isRun) return;
    const rest = without(zero, index => run.includes(index));
    step(STEP.bits, first, valueOf(combine([[Fq.neg(Fq.inv(unit)), rest]])), run.length);
    derive(...run);
  }

  /** If the constraint is the non-zero test x·multiplier = flag, returns the flag's variable. */
  function flagOf([, b, c]: Constraint): number | undefined {
    const flag = soleVariable(c);
    return flag && bits.has(flag) && isNew(flag) && soleVariable(b) === flag + 1 ? flag : undefined;
  }

  /**
   * Solves decaf377's square root gadget, which allocates a flag and a root, squares the root, and then tests 0 − x.
   */
  function solveRoot(row: number): void {
    const [a, b] = constraints[row]!;
    const next = constraints[row + 1];
    const test = constraints[row + 2];
    const root = soleVariable(a);
    if (!root || root !== soleVariable(b) || !isNew(root) || !bits.has(root - 1) || !next || !test) return;
    if (bitOf(next) !== root + 2 || soleVariable(test[2]) !== root + 2) return;
    step(STEP.root, root - 1, valueOf(combine([[-1n, test[0]]])));
    derive(root - 1, root);
  }

  function solveNewest([a, b, c]: Constraint): void {
    const newest = newIn(a, b, c).at(-1);
    if (newest === undefined) return;
    const sides = [a, b, c].filter(side => side.has(newest));
    const [side] = sides as [Sum];
    if (sides.length > 1) throw new Error(`Variable ${newest} is on two sides of the constraint that makes it.`);
    if (side === c) step(STEP.product, newest, valueOf(a), valueOf(b));
    else step(STEP.quotient, newest, valueOf(c), valueOf(side === a ? b : a));
    // That step computed the whole linear combination on this side, so now isolate the variable in it.
    const over = Fq.inv(side.get(newest)!);
    const rest = without(side, index => index === newest);
    if (over !== 1n || rest.size > 0) {
      assign(
        newest,
        combine([
          [over, variable(newest)],
          [-over, rest],
        ]),
      );
    }
    derive(newest);
  }

  constraints.forEach((constraint, row) => {
    const bit = bitOf(constraint);
    const linear = linearPartOf(constraint);
    if (bit && isNew(bit)) return void bits.add(bit);
    const flag = flagOf(constraint);
    if (linear) solveBits(linear);
    else if (flag) {
      step(STEP.nonzero, flag, valueOf(constraint[0]));
      derive(flag, flag + 1);
    } else {
      solveRoot(row);
      solveNewest(constraint);
    }
    for (const index of newIn(...constraint)) seen.add(index);
  });

  // One more row for each public input keeps their polynomials independent.
  const inputs = Array.from({ length: system.inputCount }, (_, index) => index);
  const a = Uint32Array.from([...constraints.map(([left]) => valueOf(left)), ...inputs]);
  const b = Uint32Array.from(constraints, ([, right]) => valueOf(right));
  const given = Uint32Array.from(system.assignment.keys()).filter(index => !derived.has(index));
  return { variableCount, given, a, b, ...finish() };
}
