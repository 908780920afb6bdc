// The steps of proving that take time. Each maps plain data to plain data, so any worker can run it, or run it again.
import { msmVariableTime } from '../msm/msm.ts';
import { finishProof, proveUnmodified } from './finish.ts';
import { synthesize } from './synthesize.ts';

export const PROOF_TASKS = { synthesize, msmVariableTime, finishProof, proveUnmodified };

type Tasks = typeof PROOF_TASKS;

export type ProofTaskName = keyof Tasks;

export type RunProofTask = <Name extends ProofTaskName>(
  name: Name,
  input: Parameters<Tasks[Name]>[0],
  options: { signal: AbortSignal },
) => Promise<Awaited<ReturnType<Tasks[Name]>>>;
