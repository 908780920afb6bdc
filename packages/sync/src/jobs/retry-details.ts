import type { Details } from '../details.ts';
import type { Progress } from '../progress.ts';
import type { Job } from '../scheduler.ts';

/** Restarts the failed requests for details whose backoff has passed, and stores whatever has arrived so far. */
export function retryDetailsJob({ wallets, names, commit }: Progress, details: Details): Job {
  return async () => {
    details.refreshStake();
    names.retry();
    details.transactions.retry();
    for (const { times } of wallets) times.retry();
    await commit();
  };
}
