// Reads ark-relations 0.4's `ConstraintSystem` from the official module's memory. Offsets are in 32-bit words, and are
// valid only for the build whose hash patch.ts pins.
import { Fq } from '../../src/fields.ts';

const SYSTEM = { inputs: 0, witnesses: 3, a: 9, b: 12, c: 15, constraintCount: 22, root: 24, height: 25 };
const VECTOR = { data: 1, length: 2, words: 3 };
/** A node of the `BTreeMap` of linear combinations. Its length is the upper half of a word. */
const NODE = { values: 12, length: 45, children: 46 };
const TERM = { kind: 8, index: 9, words: 10 };

/** A field element is x·2^256 modulo the prime. */
const ELEMENT_WORDS = 8;
const OVER_RADIX = Fq.inv(Fq.create(1n << 256n));

/** A coefficient and the index of a value. The variables are numbered first, then the linear combinations. */
export type Term = readonly [coefficient: bigint, value: number];

export interface ConstraintSystem {
  /** Each variable's value: the constant 1, the public inputs, then the private ones. */
  readonly assignment: bigint[];
  /** The number of public inputs, including the constant 1. */
  readonly inputCount: number;
  /** The linear combinations. Each refers only to variables and to earlier combinations. */
  readonly combinations: Term[][];
  /** For each constraint a·b = c, the index of the combination on each side. */
  readonly constraints: [a: number, b: number, c: number][];
}

/** Reads the system and then empties it, so that the official prover has almost no work left to do. */
export function takeConstraintSystem(memory: ArrayBuffer, address: number): ConstraintSystem {
  const words = new Uint32Array(memory);
  const view = new DataView(memory);
  const system = address / 4;
  const follow = (at: number): number => words[at]! / 4;
  const itemsOf = <T>(vector: number, itemWords: number, read: (at: number) => T): T[] =>
    Array.from({ length: words[vector + VECTOR.length]! }, (_, i) =>
      read(follow(vector + VECTOR.data) + i * itemWords),
    );
  const elementAt = (at: number): bigint =>
    Fq.mul(
      [24, 16, 8, 0].reduce((sum, byte) => (sum << 64n) | view.getBigUint64(4 * at + byte, true), 0n),
      OVER_RADIX,
    );

  const inputs = itemsOf(system + SYSTEM.inputs, ELEMENT_WORDS, elementAt);
  const assignment = [...inputs, ...itemsOf(system + SYSTEM.witnesses, ELEMENT_WORDS, elementAt)];
  // The kinds of variable are zero, one, input, witness and combination.
  const firstOfKind = [0, 0, 0, inputs.length, assignment.length];
  function termAt(at: number): Term {
    const kind = words[at + TERM.kind]!;
    return [kind === 0 ? 0n : elementAt(at), kind <= 1 ? 0 : firstOfKind[kind]! + words[at + TERM.index]!];
  }

  const combinations: Term[][] = [];
  (function visit(node: number, height: number): void {
    const length = words[node + NODE.length]! >>> 16;
    for (let i = 0; i <= length; i++) {
      if (height > 0) visit(follow(node + NODE.children + i), height - 1);
      if (i < length) combinations.push(itemsOf(node + NODE.values + i * VECTOR.words, TERM.words, termAt));
    }
  })(follow(system + SYSTEM.root), words[system + SYSTEM.height]!);

  const [a, b, c] = [SYSTEM.a, SYSTEM.b, SYSTEM.c].map(side => itemsOf(system + side, 1, at => words[at]!));
  for (const field of [SYSTEM.witnesses, SYSTEM.a, SYSTEM.b, SYSTEM.c]) words[system + field + VECTOR.length] = 0;
  words[system + SYSTEM.constraintCount] = 0;
  return {
    assignment,
    inputCount: inputs.length,
    combinations,
    constraints: a!.map((left, row) => [left, b![row]!, c![row]!]),
  };
}
