// Runs in the engine. Proofs need no spend key, so they start when the user is asked, and are often done before the
// answer.
import { createListeners, markHandled, type Listeners, untilAborted } from '@gloam/protocol';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { hashOf } from '../plan/holds.ts';
import type { OpenWallet, Proved, WalletEngine } from '../state/wallet.ts';
import { proveAhead, type Prover } from './prove-ahead.ts';

interface SharedProof {
  proved: Promise<Proved>;
  progress: Listeners<[fraction: number]>;
  users: number;
  controller: AbortController;
  /** The wallet's height when proving began. */
  height?: number;
  finishedAt?: number;
}

/**
 * How long proofs may be reused. A transaction's anchor is public, and one much older than its block would reveal that
 * the user has a slow signer.
 */
const FRESH = { ms: 120_000, blocks: 720 };

export function shareProofs(wallet: OpenWallet, prover: Prover): Pick<WalletEngine, 'prove' | 'prepare'> {
  const jobs = new Map<string, SharedProof>();
  const ahead = proveAhead(wallet, prover);

  function start(plan: TransactionPlan): SharedProof {
    const controller = new AbortController();
    const progress = createListeners<[number]>();
    const proved = ahead.prove(plan, { signal: controller.signal, onProgress: progress.emit });
    const job: SharedProof = { proved, progress, users: 0, controller, height: wallet.status()?.height };
    // The callers of `prove` get any error.
    void markHandled(
      proved.then(() => {
        job.finishedAt = wallet.now();
      }),
    );
    return job;
  }

  function isFresh({ height, finishedAt = wallet.now() }: SharedProof): boolean {
    const blocks = (wallet.status()?.height ?? 0) - (height ?? Infinity);
    return Math.abs(wallet.now() - finishedAt) <= FRESH.ms && blocks <= FRESH.blocks;
  }

  return {
    prepare: ahead.prepare,
    async prove(plan, { signal, onProgress }) {
      signal.throwIfAborted();
      const hash = hashOf(plan);
      const known = jobs.get(hash);
      const job = known && isFresh(known) ? known : start(plan);
      jobs.set(hash, job);
      const forget = (): void => {
        if (jobs.get(hash) === job) jobs.delete(hash);
      };
      // Each caller gets the error below. The next one starts the proofs again.
      job.proved.catch(forget);
      job.users++;
      const stop = job.progress.add(fraction => onProgress?.(fraction));
      function leave(): void {
        stop();
        job.users--;
        if (job.users > 0) return;
        forget();
        job.controller.abort();
      }
      signal.addEventListener('abort', leave, { once: true });
      return untilAborted(job.proved, signal);
    },
  };
}
