// Proofs need no spend key, so they start when the user is asked, and are often done by the time of the answer.
import type { PartialMessage } from '@bufbuild/protobuf';
import { assembleTransaction } from '@gloam/crypto-wasm/official/assemble';
import type {
  Action,
  AuthorizationData,
  TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WitnessAndBuildResponse } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { beatingUntil } from '../heartbeat.ts';
import { witnessPlan } from '../plan/witness.ts';
import type { Wallet } from '../wallet/wallet.ts';

/** How long the proofs of a signed plan wait for the `witnessAndBuild` call that usually follows. */
const KEEP_MS = 120_000;

export interface ProofProgress {
  /** From 0 to 1, and 1 only once every proof is made and checked. */
  fraction: number;
  /** A fast proof failed its check, so the official prover made it again. */
  usedFallback?: boolean;
}

export interface ProofJob {
  plan: TransactionPlan;
  witness: WitnessData;
  actions: Promise<Action[]>;
  /** Where the work stands, then each step until it ends. It ends quietly on a failure, which `actions` reports. */
  progress(): AsyncGenerator<ProofProgress, void>;
  cancel(): void;
}

export async function startProofs(wallet: Wallet, plan: TransactionPlan): Promise<ProofJob> {
  const witness = await witnessPlan(wallet, plan);
  const controller = new AbortController();
  let latest: ProofProgress | undefined = { fraction: 0 };
  let wake = (): void => undefined;
  let changed = new Promise<void>(resolve => (wake = resolve));
  const report = (progress?: ProofProgress): void => {
    latest = progress;
    wake();
    changed = new Promise(resolve => (wake = resolve));
  };

  const proved = wallet.engine.proveActions(
    { plan, witness, fullViewingKey: wallet.fullViewingKey },
    { signal: controller.signal, onProgress: fraction => report({ fraction: Math.min(fraction, 0.99) }) },
  );
  const actions = proved.then(({ actions, usedFallback }) => {
    report({ fraction: 1, usedFallback });
    return actions;
  });
  actions.catch(() => report(undefined));

  async function* progress(): AsyncGenerator<ProofProgress, void> {
    for (let step = latest; step; step = latest) {
      const next = changed;
      yield step;
      if (step.fraction === 1) return;
      await next;
    }
  }
  return { plan, witness, actions, progress, cancel: () => controller.abort() };
}

/** By database, which a narrowed wallet shares with the whole one. */
const kept = new WeakMap<Wallet['database'], ProofJob[]>();

function unkeep(wallet: Wallet, job: ProofJob): boolean {
  const jobs = kept.get(wallet.database) ?? [];
  kept.set(
    wallet.database,
    jobs.filter(other => other !== job),
  );
  return jobs.includes(job);
}

export function keepProofs(wallet: Wallet, job: ProofJob): void {
  kept.set(wallet.database, [...(kept.get(wallet.database) ?? []), job]);
  setTimeout(() => unkeep(wallet, job) && job.cancel(), KEEP_MS);
}

/** The proofs that were started while the user read this same plan, or new ones. */
export async function takeProofs(wallet: Wallet, plan: TransactionPlan): Promise<ProofJob> {
  const job = kept.get(wallet.database)?.find(job => job.plan.equals(plan));
  return job && unkeep(wallet, job) ? job : startProofs(wallet, plan);
}

export const buildProgress = (progress: number): PartialMessage<WitnessAndBuildResponse> => ({
  status: { case: 'buildProgress', value: { progress } },
});

/** The replies of `witnessAndBuild` and of `authorizeAndBuild`, which have one shape. */
export async function* buildWithProgress(
  job: ProofJob,
  authorization: AuthorizationData,
  signal: AbortSignal,
): AsyncGenerator<PartialMessage<WitnessAndBuildResponse>> {
  signal.addEventListener('abort', () => job.cancel(), { once: true });
  try {
    signal.throwIfAborted();
    const steps = job.progress();
    for (let step = await steps.next(); !step.done;) {
      const reply = buildProgress(step.value.fraction);
      yield reply;
      step = yield* beatingUntil(steps.next(), reply);
    }
    const { plan, witness } = job;
    const transaction = await assembleTransaction({ plan, actions: await job.actions, witness, authorization });
    yield { status: { case: 'complete', value: { transaction } } };
  } finally {
    job.cancel();
  }
}
