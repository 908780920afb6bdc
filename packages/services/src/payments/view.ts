// A payment as the wallet's screens show it, with what the user may do next.
import type { AtStage, Payment, TransactionRecord } from '@gloam/storage';
import { isPaid, mayBePaid, type RowState, rowStates, type Unrecorded } from './rows.ts';
import { isReplaceable, lacksNotes, recordsIn, seemsSpent, type Snapshot, spentAt } from './snapshot.ts';
import { isCancellation, isInBlock, isInDoubt, isOnItsWay, isOutstanding } from './stages.ts';
import { type NamingContext, type Subject, subjectOf } from './subject.ts';

/**
 * - `sign`: take the transaction to its external signer.
 * - `retry`: plan what is still due.
 * - `resend`: send the same bytes again, since Gloam did not plan the transaction.
 * - `cancel`: spend a note of the transaction in doubt back to the wallet.
 * - `ask`: request the proof from a node that never had the transaction, which reveals to that node whose it is.
 */
export type PaymentAction = 'sign' | 'retry' | 'resend' | 'cancel' | 'ask' | 'dismiss';

export type PaymentStatus =
  | 'signing'
  | 'proving'
  | 'with site'
  | 'sending'
  /** The node's blocks show the transaction, but it has not been verified against the validators' signatures yet. */
  | 'in block'
  | 'paid'
  /** The transaction has left the wallet, is no longer being sent, and may still land. */
  | 'in doubt'
  /** One of the transaction's notes shows as spent, and nothing has proved which transaction spent it. */
  | 'not known'
  /** Something is still due. For a list, that may be only some rows. */
  | 'not paid'
  /** This payment was not paid, but another payment has the same effect. */
  | 'replaced'
  | 'cancelled';

export interface PaymentView extends Pick<Payment, 'id' | 'title' | 'origin'>, Subject {
  kind: 'single' | 'list' | 'claim';
  status: PaymentStatus;
  /** The transaction that the status is about. */
  key?: string;
  transactionId?: string;
  isCancelling: boolean;
  doubt?: AtStage<'in doubt'>['doubt'];
  /** A transaction is in doubt, and the scan no longer has the notes that it spends. */
  lacksNotes: boolean;
  /** The latest broadcasts got no answer from the node itself. */
  isUntaken: boolean;
  /** Why the payment was not paid, or the node's reason for refusing it. */
  problem?: string;
  /** A transaction landed after the user had been told that it was in doubt. */
  wasInDoubt: boolean;
  /** The payment landed before the cancellation that the user approved. */
  isCancelTooLate: boolean;
  /** When the transaction that the status is about last changed. */
  time: number;
  landed: { id: string; height: number; isVerified: boolean }[];
  rows?: { total: number; paid: number; waiting: number; due: number };
  actions: PaymentAction[];
}

export interface ViewContext extends NamingContext {
  /** The URL of the node in use. */
  node: string;
  now: number;
}

const BY_STAGE = { signing: 'signing', signed: 'proving', proved: 'with site', sent: 'sending' } as const;
/** How long a transaction must stay unverified before it can be dismissed. An honest node proves it much sooner. */
const UNVERIFIED_MS = 120_000;

/** The status, and the transaction that it is about. */
function statusOf(payment: Payment, states: RowState[], snapshot: Snapshot): [PaymentStatus, TransactionRecord] {
  const { transactions } = payment;
  const last = transactions.at(-1)!;
  const paying = transactions.filter(record => !isCancellation(record));
  const paid = paying.findLast(({ stage }) => stage === 'paid');
  const unverified = transactions.findLast(({ stage }) => stage === 'in block');
  const inFlight = transactions.findLast(isOnItsWay);
  const doubts = transactions.filter(isInDoubt);

  if (paid && states.every(isPaid)) return ['paid', paid];
  if (unverified && states.every(state => isPaid(state) || state === 'in block')) return ['in block', unverified];
  if (inFlight) return [BY_STAGE[inFlight.stage], inFlight];
  const unknown = doubts.findLast(record => seemsSpent(record, snapshot));
  if (unknown) return unverified ? ['in block', unverified] : ['not known', unknown];
  if (doubts.length > 0) return ['in doubt', doubts.findLast(record => !isCancellation(record)) ?? doubts.at(-1)!];
  if (unverified && isCancellation(unverified)) return ['in block', unverified];
  if (!states.some(mayBePaid)) return ['replaced', paying.at(-1) ?? last];
  const cancellation = transactions.find(record => record.stage === 'paid' && isCancellation(record));
  if (cancellation && payment.intent.kind !== 'list' && payment.isDismissed) return ['cancelled', cancellation];
  return ['not paid', paying.at(-1) ?? last];
}

function actionsOf(payment: Payment, states: RowState[], status: PaymentStatus, context: ViewContext): PaymentAction[] {
  const { transactions, intent, isDismissed } = payment;
  const inFlight = transactions.findLast(isOnItsWay);
  if (inFlight) return inFlight.stage === 'signing' && inFlight.isOutside ? ['sign'] : [];
  if (isDismissed) return [];

  const held = new Set(recordsIn(context).flatMap(({ record }) => (isOnItsWay(record) ? record.nullifiers : [])));
  const doubts = transactions.filter(isInDoubt).filter(({ nullifiers }) => nullifiers.length > 0);
  const isFree = (nullifier: string) => spentAt(nullifier, context) === 0 && !held.has(nullifier);
  const canReplace = doubts.every(record => isReplaceable(record, context) && record.nullifiers.some(isFree));
  const mayPay = states.some(mayBePaid) && canReplace;
  const unproved = transactions.filter(isOutstanding).filter(record => seemsSpent(record, context));
  const isStuck = (record: TransactionRecord) => Math.abs(context.now - record.time) >= UNVERIFIED_MS;
  // A transaction that a node may be withholding stays on Home for as long as it can be replaced.
  const mustStayVisible = doubts.some(
    record => isReplaceable(record, context) && (record.doubt === 'silent' || record.doubt === 'disputed'),
  );
  const isClaim = intent.kind === 'claim';
  const mayDismiss = status === 'in block' ? unproved.every(isStuck) : !isClaim || unproved.length > 0;

  const offered: Record<Exclude<PaymentAction, 'sign'>, boolean> = {
    retry: mayPay && intent.kind !== 'fixed',
    resend: mayPay && intent.kind === 'fixed' && doubts.some(record => record.transaction && !isCancellation(record)),
    cancel: !isClaim && doubts.length > 0 && canReplace,
    ask: unproved.some(({ nodes }) => !nodes.includes(context.node)),
    dismiss: mayDismiss && !mustStayVisible && needsShowing(payment, context),
  };
  return (['retry', 'resend', 'cancel', 'ask', 'dismiss'] as const).filter(action => offered[action]);
}

/** `history` is as for `rowStates`. */
export function viewOf(payment: Payment, context: ViewContext, history?: Unrecorded[]): PaymentView {
  const { id, title, origin, intent, transactions } = payment;
  const states = rowStates(payment, context, history);
  const [status, record] = statusOf(payment, states, context);
  const landed = transactions.filter(isInBlock).filter(each => !isCancellation(each));
  const subject = subjectOf(payment, context);
  const paid = states.filter(isPaid).length;
  const due = states.filter(state => state === 'due').length;
  return {
    id,
    title,
    origin,
    kind: intent.kind === 'list' || intent.kind === 'claim' ? intent.kind : 'single',
    status,
    key: record.key,
    transactionId: 'id' in record ? record.id : undefined,
    isCancelling: isCancellation(record),
    doubt: isInDoubt(record) ? record.doubt : undefined,
    lacksNotes: transactions.filter(isInDoubt).some(each => lacksNotes({ payment, record: each }, context)),
    isUntaken: record.stage === 'sent' && record.answer === 'none',
    problem: 'problem' in record ? record.problem?.message : undefined,
    wasInDoubt: landed.some(each => each.wasInDoubt),
    isCancelTooLate: status === 'paid' && transactions.at(-1)!.stage !== 'paid' && isCancellation(transactions.at(-1)!),
    time: record.time,
    ...subject,
    landed: landed.map(each => ({ id: each.id, height: each.height, isVerified: each.stage === 'paid' })),
    rows: intent.kind === 'list' ? { total: states.length, paid, due, waiting: states.length - paid - due } : undefined,
    actions: actionsOf(payment, states, status, context),
  };
}

/** Whether Home should list the payment. */
export function needsShowing(payment: Payment, snapshot: Snapshot): boolean {
  const { intent, transactions, isDismissed } = payment;
  if (isDismissed) return false;
  const landed = transactions.filter(isInBlock);
  if (intent.kind === 'claim') {
    // Another device may have claimed the swap.
    const isUnclaimed = (record: TransactionRecord) => record.nullifiers.every(each => !spentAt(each, snapshot));
    return transactions.some(record => isOutstanding(record) || (landed.length === 0 && isUnclaimed(record)));
  }
  const paid = new Set(landed.flatMap(({ stage, rows }) => (stage === 'paid' ? rows : [])));
  if (landed.some(({ wasInDoubt }) => wasInDoubt)) return true;
  return paid.size < (intent.kind === 'list' ? intent.rows.length : 1);
}
