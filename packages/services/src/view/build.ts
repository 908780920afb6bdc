// The replies of `witnessAndBuild` and of `authorizeAndBuild`, which have one shape.
import type { PartialMessage } from '@bufbuild/protobuf';
import { assembleTransaction, swapCommitment } from '@gloam/crypto-wasm';
import { createNotifier, markHandled, GloamError, nullifiersIn } from '@gloam/protocol';
import { idOf } from '@gloam/storage';
import {
  AuthorizationData,
  type Transaction,
  type TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WitnessAndBuildRequest, WitnessAndBuildResponse } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { withHeartbeat } from '../heartbeat.ts';
import type { Call } from '../host.ts';
import { findRecord, whileUnlocked } from '../lock.ts';
import { witnessPlan } from '../plan/witness.ts';
import { required, type WalletCall } from '../state/call.ts';
import { startProofs } from '../transactions/proof-jobs.ts';
import type { Signed } from '../transactions/proposal.ts';
import { untilBuilt } from '../transactions/watch.ts';
import type { View } from './methods.ts';

type Replies = AsyncGenerator<PartialMessage<WitnessAndBuildResponse>, void>;

export const witness: View['witness'] = async ({ transactionPlan }, { wallet }) => ({
  witnessData: await witnessPlan(wallet, required(transactionPlan, 'plan')),
});

export const buildProgress = (progress: number): PartialMessage<WitnessAndBuildResponse> => ({
  status: { case: 'buildProgress', value: { progress } },
});

async function* withProgress(build: (onProgress: (fraction: number) => void) => Promise<Transaction>): Replies {
  const changed = createNotifier();
  let fraction = 0;
  let hasEnded = false;
  const built = markHandled(
    build(next => {
      fraction = next;
      changed.notify();
    }).finally(() => {
      hasEnded = true;
      changed.notify();
    }),
  );
  while (!hasEnded && fraction < 1) {
    const next = changed.next();
    const reply = buildProgress(fraction);
    yield reply;
    yield* withHeartbeat(next, reply);
  }
  const transaction = await built;
  yield buildProgress(1);
  yield { status: { case: 'complete', value: { transaction } } };
}

/** Builds and returns the transaction that was signed for a site. If the site leaves first, Home shows that. */
export async function* buildRecord(call: WalletCall, { paymentId, key }: Omit<Signed, 'authorization'>): Replies {
  const { engine } = call.wallet;
  try {
    yield* withProgress(async onProgress => {
      const { transaction } = await untilBuilt(call, key, onProgress);
      if (!transaction) throw new GloamError('already_exists', 'This transaction is on the chain already.');
      await engine.dispatch(paymentId, { type: 'handed over', key });
      return transaction;
    });
  } finally {
    // If this event is lost, the engine's ten-second timeout has the same effect.
    engine.dispatch(paymentId, { type: 'site left', key }).catch(() => undefined);
  }
}

/** The swap's commitment, if all that the plan does is claim one swap. */
export function soleClaimOf({ actions: [first, ...others] }: TransactionPlan): Uint8Array | undefined {
  const swap = first?.action.case === 'swapClaim' && others.length === 0 && first.action.value.swapPlaintext;
  try {
    return swap ? swapCommitment(swap) : undefined;
  } catch (cause) {
    throw new GloamError('invalid_argument', 'The swap in the plan is malformed.', { cause });
  }
}

/**
 * Answers a site's claim with the transaction that the wallet itself sends, or the one that is on the chain already.
 */
export const buildClaim = (call: WalletCall, commitment: Uint8Array): Replies =>
  withProgress(async onProgress => {
    const { wallet } = call;
    const key = await wallet.engine.claim(commitment);
    const swap = (await wallet.records()).swaps.get(idOf({ inner: commitment }));
    const built = key === undefined ? undefined : untilBuilt(call, key, onProgress);
    // Once the swap is claimed, a failure of the wallet's own claim does not matter: the one that landed is returned.
    const own = (await (swap?.heightClaimed ? built?.catch(() => undefined) : built))?.transaction;
    if (own && !swap?.heightClaimed) return own;

    const claims = ({ transaction }: { transaction?: Transaction }) =>
      transaction && nullifiersIn(transaction).includes(idOf(swap?.nullifier));
    // Sync may store a claim's transaction a moment after it sees the swap claimed.
    const landed = [...(await wallet.transactions()).values()].find(claims)?.transaction ?? own;
    if (landed) return landed;
    throw new GloamError(
      'already_exists',
      `This swap was claimed in block ${swap?.heightClaimed}. The wallet has its outputs.`,
    );
  });

function checkSignatureCounts(
  plan: TransactionPlan,
  { spendAuths, delegatorVoteAuths, lqtVoteAuths }: AuthorizationData,
): void {
  const signatures = {
    spend: spendAuths,
    delegatorVote: delegatorVoteAuths,
    actionLiquidityTournamentVote: lqtVoteAuths,
  };
  for (const [kind, { length }] of Object.entries(signatures)) {
    const needed = plan.actions.filter(({ action }) => action.case === kind).length;
    if (length === needed) continue;
    throw new GloamError('invalid_argument', `The plan needs ${needed} ${kind} signatures, and was given ${length}.`);
  }
}

/**
 * Builds a transaction whose signatures have no record here: another signer made them, or the site kept them for a
 * while.
 */
function buildUnrecorded(call: WalletCall, request: WitnessAndBuildRequest): Replies {
  const plan = required(request.transactionPlan, 'plan');
  const claim = soleClaimOf(plan);
  if (claim) return buildClaim(call, claim);
  const { authorizationData: authorization = new AuthorizationData() } = request;
  checkSignatureCounts(plan, authorization);
  return withProgress(async onProgress => {
    const done = new AbortController();
    try {
      const proofs = startProofs(call.wallet, plan, AbortSignal.any([call.signal, done.signal]));
      for await (const { fraction } of proofs.progress()) onProgress(fraction);
      return await assembleTransaction({ plan, authorization, ...(await proofs.proved) });
    } finally {
      done.abort();
    }
  });
}

export async function* witnessAndBuild(request: WitnessAndBuildRequest, call: Call): Replies {
  const { wallet, found } = await findRecord(call, record => {
    // A transaction that a site has kept for long may have no proofs here.
    const isBuildable = record.stage === 'signed' || ('transaction' in record && record.transaction !== undefined);
    const authorization = 'authorization' in record ? record.authorization : undefined;
    return (
      isBuildable &&
      !!record.plan?.equals(request.transactionPlan) &&
      !!authorization?.equals(request.authorizationData)
    );
  });
  yield* found?.record.origin
    ? buildRecord({ wallet, signal: call.signal }, { paymentId: found.payment.id, key: found.record.key })
    : whileUnlocked(call, open => buildUnrecorded(open, request));
}
