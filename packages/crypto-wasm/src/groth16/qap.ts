// From a constraint system with its values to the scalars of a proof, by the reduction that arkworks takes from libsnark.
import { invert, pow } from '@noble/curves/abstract/modular.js';
import { numberToBytesLE } from '@noble/curves/utils.js';
import { ORDER, SCALAR_BYTES } from '../bls12-377/parameters.ts';
import { layOut, type KernelMemory } from '../heap.ts';
import { readAsset } from '../read-asset.ts';
import { ELEMENT_WORDS, type ConstraintSystem } from './constraint-system.ts';

/** Both are runs of little-endian scalars, and as secret as the note. */
export interface ProofScalars {
  /** The value of each variable: the constant 1, the public inputs, then the private ones. */
  readonly assignment: Uint8Array;
  /** The coefficients of h = (a·b − c) / Z, where Z vanishes on the domain. */
  readonly quotient: Uint8Array;
}

type Unary = (out: number, a: number) => void;
type Binary = (out: number, a: number, b: number) => void;

/** The exports of `build/targets/qap.ts`. */
export interface QapKernel extends KernelMemory {
  readonly fr_copy: Unary;
  readonly fr_fromBytes: Unary;
  readonly fr_toBytes: Unary;
  readonly fr_add: Binary;
  readonly fr_sub: Binary;
  readonly fr_mul: Binary;
  readonly mulOfficial: Binary;
  readonly fft: (data: number, roots: number, size: number) => void;
}

const ELEMENT = 36;

/** It generates the field's multiplicative group, and so fixes the root of unity that the keys were made for. */
const GENERATOR = 22n;

export async function loadQapKernel(): Promise<QapKernel> {
  const binary = await readAsset(new URL('../../generated/qap.wasm', import.meta.url));
  return (await WebAssembly.instantiate(binary)).instance.exports as unknown as QapKernel;
}

function createWorkspace(kernel: QapKernel, valueCount: number, size: number) {
  const vector = size * ELEMENT;
  const at = layOut(kernel, {
    ...{ values: valueCount * ELEMENT, a: vector, b: vector, c: vector, spare: vector, roots: vector / 2 },
    ...{ staged: SCALAR_BYTES, term: ELEMENT, power: ELEMENT, ratio: ELEMENT, factor: ELEMENT },
  });
  const bytes = new Uint8Array(kernel.memory.buffer);
  // Where each item of a vector lies when the vector is in bit-reversed order.
  const reversed = new Int32Array(size);
  for (let i = 1; i < size; i++) reversed[i] = (reversed[i >> 1]! >> 1) + (i & 1) * (vector >> 1);

  function set(address: number, value: bigint): void {
    bytes.set(numberToBytesLE(value % ORDER, SCALAR_BYTES), at.staged);
    kernel.fr_fromBytes(address, at.staged);
  }

  return {
    kernel,
    size,
    at,
    bytes,
    reversed,
    set,
    /** Calls `use` for each i below `count`, with first·ratio^i at `at.power`. */
    withPowers: (first: bigint, ratio: bigint, count: number, use: (i: number) => void): void => {
      set(at.power, first);
      set(at.ratio, ratio);
      for (let i = 0; i < count; i++) {
        use(i);
        kernel.fr_mul(at.power, at.power, at.ratio);
      }
    },
    /** Encodes elements in place, and copies them out. */
    scalarsAt: (address: number, count: number): Uint8Array => {
      for (let i = 0; i < count; i++) kernel.fr_toBytes(address + i * SCALAR_BYTES, address + i * ELEMENT);
      return bytes.slice(address, address + count * SCALAR_BYTES);
    },
  };
}

type Workspace = ReturnType<typeof createWorkspace>;

/**
 * Works out each linear combination once, from those before it. The official prover first expands them all into
 * variables, which takes longer than laying out the circuit.
 */
function evaluate({ kernel, size, at, bytes, reversed, set }: Workspace, system: ConstraintSystem): void {
  const { mulOfficial, fr_add: add, fr_copy: copy } = kernel;
  const staged = new Uint32Array(bytes.buffer, at.staged, ELEMENT_WORDS);
  function multiplyInto(out: number, words: Uint32Array, start: number, value: number): void {
    for (let i = 0; i < ELEMENT_WORDS; i++) staged[i] = words[start + i]!;
    mulOfficial(out, at.staged, value);
  }

  bytes.fill(0, at.values, at.spare);
  set(at.factor, 1n);
  let next = at.values;
  for (const run of [system.inputs, system.witnesses]) {
    for (let i = 0; i < run.length; i += ELEMENT_WORDS, next += ELEMENT) multiplyInto(next, run, i, at.factor);
  }
  const combinations = next;
  system.visit(
    (coefficient, value) => {
      multiplyInto(at.term, system.words, coefficient, at.values + value * ELEMENT);
      add(next, next, at.term);
    },
    () => (next += ELEMENT),
  );

  [at.a, at.b, at.c].forEach((vector, side) => {
    system.sides[side]!.forEach((number, i) => copy(vector + reversed[i]!, combinations + number * ELEMENT));
  });
  // One more row for each public input keeps their polynomials independent.
  const rows = reversed.subarray(system.sides[0].length, size).subarray(0, system.inputs.length / ELEMENT_WORDS);
  rows.forEach((row, i) => copy(at.a + row, at.values + i * ELEMENT));
}

/**
 * Leaves h in `at.spare`. Interpolating a·b on the coset g·domain gives it modulo X^size − g^size, which is
 * h·(g^size − 1) + c. So c need not visit the coset, and six transforms do the work of the usual seven.
 */
function divide({ kernel, size, at, reversed, set, withPowers }: Workspace): void {
  const { fr_mul: mul, fr_sub: sub, fr_copy: copy } = kernel;
  const n = BigInt(size);
  const transform = (vector: number): void => kernel.fft(vector, at.roots, size);
  // An inverse transform is a forward one, read backwards and divided by the size.
  const backwards = (vector: number, i: number): number => vector + (-i & (size - 1)) * ELEMENT;

  function moveToCoset(out: number, vector: number): void {
    transform(vector);
    withPowers(invert(n, ORDER), GENERATOR, size, i => mul(out + reversed[i]!, backwards(vector, i), at.power));
    transform(out);
  }

  withPowers(1n, pow(GENERATOR, (ORDER - 1n) / n, ORDER), size / 2, i => copy(at.roots + i * ELEMENT, at.power));
  moveToCoset(at.spare, at.a);
  moveToCoset(at.a, at.b);
  for (let i = 0; i < size; i++) mul(at.b + reversed[i]!, at.spare + i * ELEMENT, at.a + i * ELEMENT);
  transform(at.b);
  transform(at.c);

  const scale = invert((n * (pow(GENERATOR, n, ORDER) - 1n)) % ORDER, ORDER);
  set(at.factor, scale);
  withPowers(scale, invert(GENERATOR, ORDER), size, i => {
    const out = at.spare + i * ELEMENT;
    mul(out, backwards(at.b, i), at.power);
    mul(at.term, backwards(at.c, i), at.factor);
    sub(out, out, at.term);
  });
}

export function proofScalarsOf(kernel: QapKernel, system: ConstraintSystem): ProofScalars {
  const inputCount = system.inputs.length / ELEMENT_WORDS;
  const variableCount = inputCount + system.witnesses.length / ELEMENT_WORDS;
  const size = 2 ** Math.ceil(Math.log2(system.sides[0].length + inputCount));
  const workspace = createWorkspace(kernel, variableCount + system.combinationCount, size);
  evaluate(workspace, system);
  divide(workspace);
  const { at, scalarsAt } = workspace;
  return { assignment: scalarsAt(at.values, variableCount), quotient: scalarsAt(at.spare, size - 1) };
}
