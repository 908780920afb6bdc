import { createKeyCache } from './key-cache.ts';
import { proveOnThreads, type ProofOptions, type ProofRequest, type ProvenActions } from './prove.ts';
import { PROOF_TASKS, type RunProofTask } from './tasks.ts';

const keyOf = createKeyCache();

const run: RunProofTask = async (name, input, { signal }) => {
  signal.throwIfAborted();
  return (await PROOF_TASKS[name](input as never)) as never;
};

/** Builds every action of a plan on the calling thread, which it blocks for a second or two at a time. */
export const proveInProcess = (request: ProofRequest, options?: ProofOptions): Promise<ProvenActions> =>
  proveOnThreads({ size: 1, run }, keyOf, request, options);
