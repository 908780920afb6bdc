// A caller's view of the engine's proofs for one plan.
import { createNotifier, markHandled } from '@gloam/protocol';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { OpenWallet, Proved } from '../state/wallet.ts';

export interface ProofProgress {
  /** From 0 to 1, and 1 only once every proof is made and checked. */
  fraction: number;
  /** A fast proof failed its check, so the official prover made it again. */
  usedFallback?: boolean;
}

export interface ProofJob {
  proved: Promise<Proved>;
  /** Yields the current progress, and then each update. On a failure it just ends, and `proved` rejects. */
  progress(): AsyncGenerator<ProofProgress, void>;
}

/** The engine keeps the proofs until the signal aborts, so the caller must abort it eventually. */
export function startProofs({ engine }: OpenWallet, plan: TransactionPlan, signal: AbortSignal): ProofJob {
  const changed = createNotifier();
  let latest: ProofProgress | undefined = { fraction: 0 };
  function report(progress?: ProofProgress): void {
    latest = progress;
    changed.notify();
  }
  const proved = markHandled(
    engine.prove(plan, { signal, onProgress: fraction => report({ fraction: Math.min(fraction, 0.99) }) }),
  );
  // A failure only ends the progress. Callers get the error from `proved`.
  proved.then(
    ({ usedFallback }) => report({ fraction: 1, usedFallback }),
    () => report(undefined),
  );

  async function* progress(): AsyncGenerator<ProofProgress, void> {
    for (let step = latest; step; step = latest) {
      const next = changed.next();
      yield step;
      if (step.fraction === 1) return;
      await next;
    }
  }
  return { proved, progress };
}
