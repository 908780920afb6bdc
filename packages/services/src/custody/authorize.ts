import type { PartialMessage } from '@bufbuild/protobuf';
import { GloamError } from '@gloam/protocol/errors';
import { reviewPlan } from '@gloam/protocol/plan/review';
import type {
  AuthorizationData,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { AuthorizeRequest, AuthorizeResponse } from '@penumbra-zone/protobuf/penumbra/custody/v1/custody_pb';
import type {
  AuthorizeAndBuildRequest,
  AuthorizeAndBuildResponse,
} from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { type Call, type Proposal, required } from '../call.ts';
import { planContext } from '../wallet/plan-context.ts';
import type { Wallet } from '../wallet/wallet.ts';
import { buildWithProgress, keepProofs, startProofs } from './proof-jobs.ts';

/** The official client gives up on a stream that is quiet for a minute, and the user may read for longer. */
const HEARTBEAT_MS = 20_000;

const settlesWithin = (promise: Promise<unknown>, ms: number): Promise<boolean> =>
  new Promise(resolve => {
    const timer = setTimeout(resolve, ms, false);
    void Promise.allSettled([promise]).then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });

const review = async (wallet: Wallet, plan: TransactionPlan): Promise<Proposal['review']> =>
  reviewPlan(plan, planContext(wallet, await wallet.records()));

/** The one path to a signature. `plan` is the call's own copy, so what is reviewed, proved and signed is the same. */
async function approveAndSign(
  plan: TransactionPlan,
  { host, origin, signal }: Call,
): Promise<Proposal & { authorization: AuthorizationData }> {
  // A plan that would be refused opens no popup. While the wallet is locked, even that would tell the site something.
  if (await host.isUnlocked()) await review(await host.wallet(), plan);

  let proposing: Promise<Proposal> | undefined;
  async function propose(): Promise<Proposal> {
    const wallet = await host.wallet();
    return { wallet, review: await review(wallet, plan), proofs: await startProofs(wallet, plan) };
  }

  try {
    const approved = await host.approve(origin, signal, () => (proposing ??= propose()));
    if (!approved || !proposing) throw new GloamError('permission_denied', 'The user denied the transaction.');
    const proposal = await proposing;
    // While the user read, a note may have been spent, or the wallet moved to another chain.
    await review(await host.wallet(), plan);
    signal.throwIfAborted();
    return { ...proposal, authorization: await host.sign(plan) };
  } catch (error) {
    proposing?.then(({ proofs }) => proofs.cancel()).catch(() => undefined);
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
  const signing = approveAndSign(required(request.transactionPlan, 'plan'), call);
  while (!(await settlesWithin(signing, HEARTBEAT_MS))) {
    yield { status: { case: 'buildProgress', value: { progress: 0 } } };
  }
  const { proofs, authorization } = await signing;
  yield* buildWithProgress(proofs, authorization, call.signal);
}
