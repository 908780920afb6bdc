// Reads ark-relations 0.4's `ConstraintSystem` in the official module's memory. Positions are in 32-bit words, and
// hold for the one build whose hash build/targets/synthesizer.ts pins.

/** The import through which the patched module calls out. Only its asynchronous code uses it, which proving never runs. */
export const HOOK_IMPORT = '__wbg_queueMicrotask_12a30234db4045d3';

/** A field element is x·2^256 modulo the prime. */
export const ELEMENT_WORDS = 8;

const SYSTEM = { inputs: 0, witnesses: 3, a: 9, b: 12, c: 15, constraintCount: 22, root: 24, height: 25, size: 26 };
const VECTOR = { data: 1, length: 2, words: 3 };
/** A node of the `BTreeMap` of linear combinations. Its length is the upper half of a word. */
const NODE = { values: 12, length: 45, children: 46 };
const TERM = { kind: 8, index: 9, words: 10 };

export interface ConstraintSystem {
  readonly words: Uint32Array;
  /** The public inputs, led by the constant 1, then the private variables. */
  readonly inputs: Uint32Array;
  readonly witnesses: Uint32Array;
  /** For each constraint a·b = c, the number of the linear combination on each side. */
  readonly sides: readonly [Uint32Array, Uint32Array, Uint32Array];
  readonly combinationCount: number;
  /**
   * Goes through the linear combinations in order. A term comes as the position of its coefficient in `words`, and
   * the number of a value: first the inputs, then the witnesses, then the combinations that came before.
   */
  readonly visit: (onTerm: (coefficient: number, value: number) => void, onCombinationEnd: () => void) => void;
  /** Empties the system, which leaves the official prover next to nothing to do. It can still be freed. */
  readonly clear: () => void;
}

export function readConstraintSystem(memory: ArrayBuffer, address: number): ConstraintSystem {
  const words = new Uint32Array(memory);
  const system = address / 4;
  const follow = (at: number): number => words[at]! / 4;
  function vector(field: number, itemWords: number): Uint32Array {
    const start = follow(system + field + VECTOR.data);
    return words.subarray(start, start + itemWords * words[system + field + VECTOR.length]!);
  }

  const [inputs, witnesses] = [vector(SYSTEM.inputs, ELEMENT_WORDS), vector(SYSTEM.witnesses, ELEMENT_WORDS)];
  const firstWitness = inputs.length / ELEMENT_WORDS;
  const firstCombination = firstWitness + witnesses.length / ELEMENT_WORDS;

  return {
    words,
    inputs,
    witnesses,
    sides: [vector(SYSTEM.a, 1), vector(SYSTEM.b, 1), vector(SYSTEM.c, 1)],
    combinationCount: words[system + SYSTEM.size]!,

    visit(onTerm, onCombinationEnd) {
      // The kinds of variable are zero, one, input, witness and combination.
      const firstOfKind = [0, 0, 0, firstWitness, firstCombination];
      function visitCombination(at: number): void {
        const start = follow(at + VECTOR.data);
        for (let term = start; term < start + TERM.words * words[at + VECTOR.length]!; term += TERM.words) {
          const kind = words[term + TERM.kind]!;
          if (kind > 0) onTerm(term, kind === 1 ? 0 : firstOfKind[kind]! + words[term + TERM.index]!);
        }
        onCombinationEnd();
      }
      function visitNode(node: number, height: number): void {
        const length = words[node + NODE.length]! >>> 16;
        for (let i = 0; i <= length; i++) {
          if (height > 0) visitNode(follow(node + NODE.children + i), height - 1);
          if (i < length) visitCombination(node + NODE.values + i * VECTOR.words);
        }
      }
      visitNode(follow(system + SYSTEM.root), words[system + SYSTEM.height]!);
    },

    clear() {
      for (const field of [SYSTEM.witnesses, SYSTEM.a, SYSTEM.b, SYSTEM.c]) words[system + field + VECTOR.length] = 0;
      words[system + SYSTEM.constraintCount] = 0;
    },
  };
}
