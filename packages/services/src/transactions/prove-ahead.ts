// Runs in the engine. A spend's proof does not depend on who is paid, so it can be made while the user fills in a form.
import type { Circuit, ProofOptions, ProofRequest, ProvenActions } from '@gloam/crypto-wasm/proving';
import { markHandled, logError, type Tree, untilAborted } from '@gloam/protocol';
import { bytesToHex } from '@noble/hashes/utils.js';
import {
  type ActionPlan,
  TransactionPlan,
  type WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { latestTree, witnessIn, witnessPlan } from '../plan/witness.ts';
import type { OpenWallet, WalletEngine } from '../state/wallet.ts';

export interface Prover {
  /** Builds every action of a plan, ready for `assembleTransaction`. An abort rejects with its reason. */
  proveActions(request: ProofRequest, options?: ProofOptions): Promise<ProvenActions>;
  /** Starts the workers, and loads the proving keys of these circuits. */
  warmUp(circuits: Circuit[]): Promise<void>;
}

/**
 * How long a batch is kept. A transaction's anchor is public, so it should look no older than after a normal approval.
 */
const LIFETIME_MS = 60_000;

/** Spends that were proved under one anchor, by their plans in hex. */
interface Batch {
  tree: Tree;
  proofs: Map<string, { proved: Promise<ProvenActions>; controller: AbortController }>;
  timer: ReturnType<typeof setTimeout>;
}

const nameOf = (action: ActionPlan): string => bytesToHex(action.toBinary());

function witnessIfAllIn(tree: Tree | undefined, plan: TransactionPlan): WitnessData | undefined {
  try {
    return tree && witnessIn(tree, plan);
  } catch {
    // This tree lacks one of the notes. The caller then uses the latest tree, which reports any real error.
    return undefined;
  }
}

/** Stops and removes each proof that is not of one of these actions. */
function keepOnly(proofs: Batch['proofs'], actions: ActionPlan[]): void {
  const wanted = new Set(actions.map(nameOf));
  for (const [name, { controller }] of proofs) {
    if (wanted.has(name)) continue;
    proofs.delete(name);
    controller.abort();
  }
}

export function proveAhead(wallet: OpenWallet, prover: Prover): Pick<WalletEngine, 'prove' | 'prepare'> {
  const { fullViewingKey } = wallet;
  let batch: Batch | undefined;

  /** Ends the batch, and returns its proofs of these actions. The other proofs are stopped. */
  function take(actions: ActionPlan[] = []): Batch['proofs'] {
    const proofs = batch?.proofs ?? new Map<string, never>();
    clearTimeout(batch?.timer);
    batch = undefined;
    keepOnly(proofs, actions);
    return proofs;
  }
  wallet.closed.addEventListener('abort', () => take());

  return {
    async prepare(spends) {
      prover.warmUp(['spend', 'output']).catch((error: unknown) => {
        if (!wallet.closed.aborted) logError('Could not warm up the prover', error);
      });
      if (spends.actions.length === 0) return;
      if (!witnessIfAllIn(batch?.tree, spends)) {
        const tree = await latestTree(wallet);
        take();
        batch = { tree, proofs: new Map(), timer: setTimeout(() => take(), LIFETIME_MS) };
      }
      const { tree, proofs } = batch!;
      keepOnly(proofs, spends.actions);
      for (const action of spends.actions.filter(each => !proofs.has(nameOf(each)))) {
        const plan = new TransactionPlan({ actions: [action] });
        const controller = new AbortController();
        const proved = prover.proveActions(
          { plan, witness: witnessIn(tree, plan), fullViewingKey },
          { signal: controller.signal },
        );
        proofs.set(nameOf(action), { proved: markHandled(proved), controller });
      }
    },

    // Any plan ends the batch, so that no site's proofs ever wait for it.
    async prove(plan, options) {
      const hasAny = plan.actions.some(action => batch?.proofs.has(nameOf(action)));
      const earlier = hasAny ? witnessIfAllIn(batch?.tree, plan) : undefined;
      const proofs = take(earlier && plan.actions);
      options.signal.addEventListener('abort', () => proofs.forEach(({ controller }) => controller.abort()));
      const witness = earlier ?? (await witnessPlan(wallet, plan));

      const ready = plan.actions.map(action => proofs.get(nameOf(action))?.proved);
      const rest = new TransactionPlan({ ...plan, actions: plan.actions.filter((_, at) => !ready[at]) });
      const [others, ...spends] = await untilAborted(
        Promise.all([
          prover.proveActions({ plan: rest, witness, fullViewingKey }, options),
          ...ready.map(async each => each),
        ]),
        options.signal,
      );
      return {
        witness,
        actions: spends.map(spend => (spend ?? others).actions.shift()!),
        usedFallback: [others, ...spends].some(each => each?.usedFallback),
      };
    },
  };
}
