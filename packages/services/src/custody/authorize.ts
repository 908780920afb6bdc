import type { PartialMessage } from '@bufbuild/protobuf';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { AuthorizeRequest, AuthorizeResponse } from '@penumbra-zone/protobuf/penumbra/custody/v1/custody_pb';
import type {
  AuthorizeAndBuildRequest,
  AuthorizeAndBuildResponse,
} from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { withHeartbeat } from '../heartbeat.ts';
import { type Call, signingWallet } from '../host.ts';
import { required } from '../state/call.ts';
import type { OpenWallet } from '../state/wallet.ts';
import { Denied, type Proposal, propose, type Signed, type Submission } from '../transactions/proposal.ts';
import { buildClaim, buildProgress, buildRecord, soleClaimOf } from '../view/build.ts';

/** Asks the user to approve a plan, and resolves once it is signed. */
export async function approveAndSign(
  plan: TransactionPlan,
  call: Call,
  submission: Submission,
): Promise<{ wallet: OpenWallet; signed: Signed }> {
  const { host, origin } = call;
  let opening: Promise<{ wallet: OpenWallet; proposal: Proposal }> | undefined;
  async function open(): NonNullable<typeof opening> {
    const wallet = await signingWallet(call, plan);
    const proposal = await propose({ wallet, signal: AbortSignal.any([call.signal, wallet.closed]) }, plan, submission);
    return { wallet, proposal };
  }
  async function checkedProposal(): Promise<Proposal> {
    opening ??= open();
    const { proposal } = await opening;
    await proposal.check();
    return proposal;
  }

  let queuedCheck: Promise<Proposal> | undefined;
  try {
    // A plan that would be refused opens no popup. While the wallet is locked, an early refusal would leak information
    // to the site, so the check waits.
    if (await host.isUnlocked()) await checkedProposal();
    const signed = await host.approve(origin, call.signal, () => {
      queuedCheck ??= checkedProposal();
      return queuedCheck;
    });
    if (!signed) throw new Denied();
    return { wallet: (await opening!).wallet, signed };
  } finally {
    // If opening failed, there is no proposal to close, and `checkedProposal` has already thrown that error.
    (await opening?.catch(() => undefined))?.proposal.close();
  }
}

const forSite = ({ origin }: Call): Submission => ({ origin, isForSite: true });

export async function authorize(request: AuthorizeRequest, call: Call): Promise<PartialMessage<AuthorizeResponse>> {
  const { wallet, signed } = await approveAndSign(required(request.plan, 'plan'), call, forSite(call));
  await wallet.engine.dispatch(signed.paymentId, { type: 'handed over', key: signed.key });
  return { data: signed.authorization };
}

export async function* authorizeAndBuild(
  request: AuthorizeAndBuildRequest,
  call: Call,
): AsyncGenerator<PartialMessage<AuthorizeAndBuildResponse>> {
  const { signal } = call;
  const plan = required(request.transactionPlan, 'plan');
  const claim = soleClaimOf(plan);
  // A claim needs no signature and no approval: the wallet would send it by itself anyway.
  if (claim) return yield* buildClaim({ wallet: await call.wallet(), signal }, claim);

  const { wallet, signed } = yield* withHeartbeat(approveAndSign(plan, call, forSite(call)), buildProgress(0));
  yield* buildRecord({ wallet, signal }, signed);
}
