// The steps of proving that take time. Each maps plain data to plain data, so any worker can run it, or run it again.
import { loadCurve } from '../bls12-377/curve.ts';
import { msmKernels } from '../msm/kernel.ts';
import { msmVariableTime } from '../msm/msm.ts';
import type { Circuit } from './circuits.ts';
import { buildUnproven, finishProof, proveUnmodified } from './finish.ts';
import { findQuotient, interpolateProducts, moveToCoset, quotientKernels } from './quotient.ts';
import { computeWitness, loadProgram } from './witness.ts';

/** Loads into this thread the kernels and the programs that these circuits' proofs need. */
async function warmUp(circuits: readonly Circuit[]): Promise<void> {
  await Promise.all([loadCurve(), msmKernels.fastest(), quotientKernels.fastest(), ...circuits.map(loadProgram)]);
}

export const PROOF_TASKS = {
  warmUp,
  computeWitness,
  moveToCoset,
  interpolateProducts,
  findQuotient,
  msmVariableTime,
  finishProof,
  proveUnmodified,
  buildUnproven,
};

type Tasks = typeof PROOF_TASKS;

export type ProofTaskName = keyof Tasks;

export type RunProofTask = <Name extends ProofTaskName>(
  name: Name,
  input: Parameters<Tasks[Name]>[0],
  options: { signal: AbortSignal; rank?: number },
) => Promise<Awaited<ReturnType<Tasks[Name]>>>;
