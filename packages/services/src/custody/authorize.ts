import type { PartialMessage } from '@bufbuild/protobuf';
import { GloamError } from '@gloam/protocol/errors';
import type {
  AuthorizationData,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { AuthorizeRequest, AuthorizeResponse } from '@penumbra-zone/protobuf/penumbra/custody/v1/custody_pb';
import type {
  AuthorizeAndBuildRequest,
  AuthorizeAndBuildResponse,
} from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { type Call, required, signingWallet } from '../call.ts';
import { buildSharedClaim, soleClaimOf } from '../claims/shared-claim.ts';
import { beatingUntil } from '../heartbeat.ts';
import { holdNotes } from '../plan/holds.ts';
import { checkFor } from '../plan/review.ts';
import type { Wallet } from '../wallet/wallet.ts';
import { buildProgress, buildWithProgress, keepProofs, type ProofJob, startProofs } from './proof-jobs.ts';

/** Long enough for the site to broadcast, which holds the notes anew. */
const HOLD_AFTER_BUILD_MS = 10_000;

/** The one path to a signature. `plan` is the call's own copy, so what is reviewed, proved and signed is the same. */
async function approveAndSign(
  plan: TransactionPlan,
  call: Call,
): Promise<{ wallet: Wallet; proofs: ProofJob; authorization: AuthorizationData }> {
  const { host, origin, signal } = call;
  let release: (() => void) | undefined;
  async function check(): Promise<Wallet> {
    const wallet = await call.wallet();
    release ??= holdNotes(wallet, plan);
    await checkFor({ wallet, signal }, plan);
    return wallet;
  }

  let proposing: Promise<ProofJob> | undefined;
  const propose = async (): Promise<ProofJob> => startProofs(await signingWallet(call).then(check), plan);

  try {
    // A plan that would be refused opens no popup. While the wallet is locked, even that would tell the site something.
    if (await host.isUnlocked()) await signingWallet(call).then(check);
    const approved = await host.approve(origin, signal, () => (proposing ??= propose()));
    if (!approved || !proposing) throw new GloamError('permission_denied', 'The user denied the transaction.');
    const proofs = await proposing;
    // The plan may have gone stale while the user read it.
    const wallet = await check();
    signal.throwIfAborted();
    const authorization = await host.sign(plan);
    void Promise.allSettled([proofs.actions]).then(() => setTimeout(() => release?.(), HOLD_AFTER_BUILD_MS));
    return { wallet, proofs, authorization };
  } catch (error) {
    release?.();
    proposing?.then(proofs => proofs.cancel()).catch(() => undefined);
    throw error;
  }
}

export async function authorize(request: AuthorizeRequest, call: Call): Promise<PartialMessage<AuthorizeResponse>> {
  const { wallet, proofs, authorization } = await approveAndSign(required(request.plan, 'plan'), call);
  keepProofs(wallet, proofs);
  return { data: authorization };
}

export async function* authorizeAndBuild(
  request: AuthorizeAndBuildRequest,
  call: Call,
): AsyncGenerator<PartialMessage<AuthorizeAndBuildResponse>> {
  const plan = required(request.transactionPlan, 'plan');
  const claim = soleClaimOf(plan);
  // There is nothing to sign, and the wallet would send it unasked.
  if (claim) return yield* buildSharedClaim({ wallet: await call.wallet(), signal: call.signal }, claim);

  const { proofs, authorization } = yield* beatingUntil(approveAndSign(plan, call), buildProgress(0));
  yield* buildWithProgress(proofs, authorization, call.signal);
}
