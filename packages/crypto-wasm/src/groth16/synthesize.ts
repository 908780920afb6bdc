// The official module builds the action and lays out its circuit, and our kernels take over from there.
import { concatBytes, numberToBytesLE } from '@noble/curves/utils.js';
import { IDENTITY_FLAG, POINT_BYTES, type GroupName } from '../bls12-377/parameters.ts';
import { CIRCUITS } from './circuits.ts';
import { HOOK_IMPORT, readConstraintSystem } from './constraint-system.ts';
import { instantiateOfficial, type ActionRequest } from './official-instance.ts';
import { loadQapKernel, proofScalarsOf, type ProofScalars } from './qap.ts';

export interface Synthesis {
  /** The action's protobuf bytes. If it has a proof, that is a placeholder. */
  readonly action: Uint8Array;
  readonly scalars?: ProofScalars;
}

type Synthesizer = (request: ActionRequest) => Synthesis;

/** The least that the official prover takes for a key: identities, in the order of key-format.ts. */
function emptyKey(): Uint8Array {
  const point = (group: GroupName) => new Uint8Array(POINT_BYTES[group]).fill(IDENTITY_FLAG, -1);
  const [g1, g2, none, one] = [point('g1'), point('g2'), numberToBytesLE(0, 8), numberToBytesLE(1, 8)];
  return concatBytes(g1, g2, g2, g2, none, g1, g1, one, g1, one, g1, one, g2, none, none);
}

async function createSynthesizer(): Promise<Synthesizer> {
  let found: ProofScalars[] = [];
  function onConstraintSystem(address: number): void {
    const system = readConstraintSystem(official.memory.buffer, address);
    found.push(proofScalarsOf(kernel, system));
    system.clear();
  }
  const [kernel, official] = await Promise.all([
    loadQapKernel(),
    instantiateOfficial(new URL('../../generated/synthesizer.wasm', import.meta.url), {
      [HOOK_IMPORT]: onConstraintSystem,
    }),
  ]);
  for (const circuit of CIRCUITS) official.loadKey(emptyKey(), circuit);

  return request => {
    found = [];
    return { action: official.buildAction(request), scalars: found.pop() };
  };
}

let loading: Promise<Synthesizer> | undefined;

export async function synthesize(request: ActionRequest): Promise<Synthesis> {
  try {
    return (await (loading ??= createSynthesizer()))(request);
  } catch (error) {
    loading = undefined;
    throw error;
  }
}
