// The one path to a signature, whoever asks and whatever signs.
import { GloamError, logError, untilAborted } from '@gloam/protocol';
import type { SwapQuote } from '@gloam/protocol/plan';
import type { PaymentHead, TransactionRecord } from '@gloam/storage';
import type {
  AuthorizationData,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { paymentFor } from '../payments/next.ts';
import { checkPaysOnce, DoubtInOtherAccount } from '../payments/once.ts';
import { findByKey } from '../payments/snapshot.ts';
import { isCancellation } from '../payments/stages.ts';
import { candidateOf } from '../plan/candidate.ts';
import { checkFor } from '../plan/check.ts';
import { hashOf } from '../plan/holds.ts';
import { type Purpose, repeatsOf } from '../plan/repeats.ts';
import type { WalletCall } from '../state/call.ts';
import { unrecordedAfter } from '../state/paid.ts';
import { snapshotOf } from '../state/wallet.ts';
import { problemOf } from './problem.ts';
import { type ProofJob, startProofs } from './proof-jobs.ts';
import { failureOf, untilRecord } from './watch.ts';

export class Denied extends GloamError {
  constructor() {
    super('permission_denied', 'The user denied the transaction.', { reason: { kind: 'denied' } });
  }
}

/** Who asks for a transaction, and for which payment. */
export type Submission =
  /**
   * A site's request always starts a new payment. With `isForSite` the site gets the transaction, and sends it itself.
   */
  | { origin: string; isForSite: boolean }
  /** One of the wallet's own screens passes the payment's id, and its head if the payment is new. */
  | { paymentId: string; head?: PaymentHead; rows: number[]; isLink?: boolean; onApproved: () => Promise<void> };

/** A transaction whose signatures are stored. */
export interface Signed {
  paymentId: string;
  key: string;
  authorization: AuthorizationData;
}

interface Approval {
  /**
   * An external signer resolves with undefined. The transaction then waits for its signatures, even if this call ends.
   */
  signer: (plan: TransactionPlan) => Promise<AuthorizationData | undefined>;
  onWaiting: () => void;
  /** The quotes that the user saw for the plan's swaps. */
  quotes?: SwapQuote[];
}

/** A plan that awaits the user's approval. It reserves its notes until it is closed. */
export interface Proposal {
  plan: TransactionPlan;
  key: string;
  purpose: Purpose;
  /** Throws if the plan must not be signed in the current state of the wallet and the chain. */
  check(): Promise<void>;
  /** Whether the wallet has found, since the proposal or the last call, that it has already made the same payment. */
  isNewlyPaid(): Promise<boolean>;
  /** Starts the proofs, unless they have started. */
  prove(): ProofJob;
  /** Call this only once the user has approved. The approval is stored first, so whatever follows is never lost. */
  sign(approval: Approval): Promise<Signed>;
  close(): void;
}

const authorizationIn = (record: TransactionRecord): AuthorizationData | undefined =>
  'authorization' in record ? record.authorization : undefined;

/** `plan` must be the call's own copy, so that what is reviewed, proved and signed is the same. */
export async function propose(call: WalletCall, plan: TransactionPlan, submission: Submission): Promise<Proposal> {
  const { wallet, signal } = call;
  const records = await wallet.records();
  const own = 'paymentId' in submission ? submission : undefined;
  const site = 'origin' in submission ? submission : undefined;
  const paymentId = own?.paymentId ?? crypto.randomUUID();
  const intent = wallet.holds.intents.get(hashOf(plan)) ?? { kind: 'fixed' };
  const head = own ? own.head : { id: paymentId, origin: site?.origin, intent, since: records.provenHeight ?? 0 };
  const candidate = candidateOf(plan, records, own?.rows, site?.origin);
  const { key } = candidate;
  const retried = head ? undefined : records.payments.get(paymentId);
  const purpose: Purpose = {
    isLink: own?.isLink,
    isCancellation: isCancellation(candidate),
    // A list's rows are matched whatever their memo.
    retriesSince: retried?.intent.kind === 'list' ? undefined : retried?.since,
  };
  const open = new AbortController();
  let proofs: ProofJob | undefined;
  wallet.holds.unsigned.add(candidate);

  /**
   * The engine's own check is the one that decides. This one fails sooner, and also covers the history of other
   * devices.
   */
  async function checkEarly(): Promise<void> {
    const payment = paymentFor(head, (await wallet.records()).payments.get(paymentId));
    const history = own && (!head || head.intent.kind === 'list') ? await unrecordedAfter(wallet, payment.since) : [];
    try {
      checkPaysOnce(candidate, payment, snapshotOf(wallet, await wallet.records()), history);
    } catch (error) {
      // The approval window shows this error to the user, and a site must not learn of it.
      if (!(error instanceof DoubtInOtherAccount)) throw error;
    }
  }

  async function isPaidAlready(): Promise<boolean> {
    const { paid } = await repeatsOf(wallet, candidate, snapshotOf(wallet, await wallet.records()), purpose);
    return paid !== undefined && paid !== 'unknown';
  }
  // If this fails, building the prompt runs the same check and reports the error.
  let wasPaid = isPaidAlready().catch(() => false);

  async function approve(quotes: Approval['quotes']): Promise<void> {
    if (own) await checkEarly();
    const event = { type: 'approved', head, candidate, isForSite: site?.isForSite ?? false, quotes } as const;
    await wallet.engine.dispatch(paymentId, event).catch((error: unknown) => {
      if (!site || problemOf(error).code !== 'invalid_argument') throw error;
      throw new Denied();
    });
  }

  /**
   * Abandons the transaction, and returns the error for the caller. If that cannot be stored, the engine times the
   * transaction out in a minute.
   */
  async function abandon(error: unknown): Promise<unknown> {
    const problem = signal.aborted
      ? ({ code: 'aborted', message: 'The request ended before it was signed, so nothing was paid.' } as const)
      : problemOf(error);
    await wallet.engine.dispatch(paymentId, { type: 'abandoned', key, problem }).catch((failure: unknown) => {
      if (!wallet.closed.aborted) logError('Could not abandon an unsigned transaction', failure);
    });
    // The records only refine the error. If they cannot be read, the caller gets the original one.
    const after = await wallet.records().catch(() => undefined);
    if (!after || problem.code !== 'aborted' || signal.aborted) return error;
    const found = findByKey(after, key);
    return (found && failureOf(found, snapshotOf(wallet, after))) ?? error;
  }

  return {
    plan,
    key,
    purpose,
    async isNewlyPaid() {
      if (await wasPaid) return false;
      wasPaid = isPaidAlready();
      return wasPaid;
    },
    check: () => checkEarly().then(() => checkFor(call, plan)),
    prove: () => {
      proofs ??= startProofs(wallet, plan, open.signal);
      return proofs;
    },
    async sign({ signer, onWaiting, quotes }) {
      await approve(quotes);
      try {
        await own?.onApproved();
        // The plan may have gone stale while the user read it.
        await checkFor(call, plan);
        signal.throwIfAborted();
        const authorization = await untilAborted(signer(plan), signal);
        await wallet.engine.dispatch(
          paymentId,
          authorization ? { type: 'signed', key, authorization } : { type: 'with signer', key },
        );
        if (authorization) return { paymentId, key, authorization };
      } catch (error) {
        throw await abandon(error);
      }
      onWaiting();
      return { paymentId, key, authorization: await untilRecord(call, key, authorizationIn) };
    },
    close() {
      wallet.holds.unsigned.delete(candidate);
      open.abort();
    },
  };
}
