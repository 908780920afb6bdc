// Computes the value of every variable of an action's circuit from the action's plan.
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import {
  Action,
  ActionPlan,
  TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { SCALAR_BYTES } from '../bls12-377/parameters.ts';
import { provenBodyOf } from '../effect-hash/bodies.ts';
import { fieldBytes } from '../fields.ts';
import { type KernelMemory, layOut } from '../heap.ts';
import { readAsset } from '../read-asset.ts';
import { parseViewingKey } from '../viewing-key.ts';
import { blindingFactorsOf, type Circuit } from './circuits.ts';
import type { ActionRequest } from './official-instance.ts';
import { privateInputsOf } from './private-inputs.ts';
import { decodeProgram, type Program } from './program.ts';
import { statementOf } from './public-inputs.ts';
import { ELEMENT_BYTES, type Rows } from './quotient.ts';

// Each URL is a literal, so that a bundler finds the file.
const FILES: Record<Circuit, URL> = {
  spend: new URL('../../generated/programs/spend.bin', import.meta.url),
  output: new URL('../../generated/programs/output.bin', import.meta.url),
  swap: new URL('../../generated/programs/swap.bin', import.meta.url),
  swapClaim: new URL('../../generated/programs/swapClaim.bin', import.meta.url),
  undelegateClaim: new URL('../../generated/programs/undelegateClaim.bin', import.meta.url),
  delegatorVote: new URL('../../generated/programs/delegatorVote.bin', import.meta.url),
};

/** Every field except `action` is as secret as the note itself. */
export interface Witness {
  /** Protobuf bytes, with an empty proof and a signature of zeros. */
  readonly action: Uint8Array;
  /** Each variable as a little-endian scalar: the constant 1, the public inputs, then the private ones. */
  readonly assignment: Uint8Array;
  /** The assignment, multiplied by the plan's blinding factor r. */
  readonly blinded: Uint8Array;
  readonly rows: Rows;
}

type Each = (out: number, from: number, count: number, other?: number) => void;

/** The exports of `build/circuits/interpreter.ts`. */
interface Kernel extends KernelMemory, Record<'decode' | 'encode' | 'scale' | 'gather', Each> {
  readonly run: (steps: number, end: number, values: number, coefficients: number) => void;
}

let kernel: Kernel | undefined;
const programs: Partial<Record<Circuit, Program<Uint8Array>>> = {};

/** Loads the interpreter kernel and a circuit's program. Both are cached for this thread. */
export async function loadProgram(circuit: Circuit): Promise<[Kernel, Program<Uint8Array>]> {
  const instantiate = async () =>
    (await WebAssembly.instantiate(await readAsset(new URL('../../generated/witness.wasm', import.meta.url)))).instance
      .exports as unknown as Kernel;
  const loaded = await Promise.all([
    kernel ?? instantiate(),
    programs[circuit] ?? readAsset(FILES[circuit]).then(decodeProgram),
  ]);
  kernel = loaded[0];
  programs[circuit] = loaded[1];
  return loaded;
}

function unprovenActionOf({ action: planned }: ActionPlan, body: unknown): Action {
  const value = {
    body,
    proof: planned.case === 'undelegateClaim' ? new Uint8Array() : {},
    authSig: { inner: new Uint8Array(64) },
    epochDuration: planned.case === 'swapClaim' ? planned.value.epochDuration : 0n,
  };
  // The constructor of each kind of action ignores the fields that it does not have.
  return new Action({ action: { case: planned.case, value } } as never);
}

function runProgram(kernel: Kernel, program: Program<Uint8Array>, given: bigint[], r: bigint): Omit<Witness, 'action'> {
  const { variableCount, valueCount, steps, coefficients } = program;
  if (given.length !== program.given.length) {
    throw new RangeError(`The circuit takes ${program.given.length} values, not ${given.length}.`);
  }
  const longest = Math.max(variableCount, program.a.length, coefficients.length / SCALAR_BYTES) * ELEMENT_BYTES;
  const at = layOut(kernel, {
    steps: steps.byteLength,
    values: valueCount * ELEMENT_BYTES,
    factor: ELEMENT_BYTES,
    coefficients: longest,
    staged: longest,
    out: longest,
  });
  const memory = new Uint8Array(kernel.memory.buffer);
  const bytesOf = (words: Uint32Array) => new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
  function decode(out: number, scalars: Uint8Array): void {
    memory.set(scalars, at.staged);
    kernel.decode(out, at.staged, scalars.length / SCALAR_BYTES);
  }
  function encode(from: number): Uint8Array {
    kernel.encode(at.out, from, variableCount);
    return memory.slice(at.out, at.out + variableCount * SCALAR_BYTES);
  }
  function gather(indices: Uint32Array): Uint8Array {
    memory.set(bytesOf(indices), at.staged);
    kernel.gather(at.out, at.values, indices.length, at.staged);
    return memory.slice(at.out, at.out + indices.length * ELEMENT_BYTES);
  }

  memory.set(bytesOf(steps), at.steps);
  decode(at.coefficients, coefficients);
  decode(at.factor, fieldBytes(r));
  // Most inputs are 0 or 1, so those two are encoded only once.
  const bits = [0n, 1n].map(fieldBytes);
  given.forEach((value, i) =>
    decode(at.values + program.given[i]! * ELEMENT_BYTES, bits[Number(value)] ?? fieldBytes(value)),
  );
  kernel.run(at.steps, at.steps + steps.byteLength, at.values, at.coefficients);

  const rows = { a: gather(program.a), b: gather(program.b) };
  kernel.scale(at.staged, at.values, variableCount, at.factor);
  return { rows, assignment: encode(at.values), blinded: encode(at.staged) };
}

/** The action must have a proof. */
export async function computeWitness(request: ActionRequest): Promise<Witness> {
  const plan = ActionPlan.fromBinary(request.actionPlan);
  const witness = WitnessData.fromBinary(request.witness);
  const key = parseViewingKey(FullViewingKey.fromBinary(request.fullViewingKey));
  const memoKey = TransactionPlan.fromBinary(request.plan).memo?.key ?? new Uint8Array(32);
  const action = unprovenActionOf(plan, provenBodyOf(plan, key, memoKey));
  const { circuit, publicInputs } = statementOf(action, witness.anchor)!;
  const given = [1n, ...publicInputs, ...privateInputsOf(plan, key, witness)];
  return {
    action: action.toBinary(),
    ...runProgram(...(await loadProgram(circuit)), given, blindingFactorsOf(plan).r),
  };
}
