import type { Group } from '../context.ts';
import { refreshParameters } from '../parameters.ts';
import type { Job } from '../scheduler.ts';

/** Fetches the chain's parameters again, if `proofMs` has passed since it last did. */
export function refreshParametersJob(group: Group): Job {
  let refreshedAt = performance.now();
  return async () => {
    if (performance.now() - refreshedAt < group.timing.proofMs) return;
    refreshedAt = performance.now();
    await refreshParameters(group);
  };
}
