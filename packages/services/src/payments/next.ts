// The reducer for payments, and the effects that each stage of a transaction requires.
import { GloamError } from '@gloam/protocol';
import type { Payment, PaymentHead, TransactionRecord } from '@gloam/storage';
import { AuthorizationData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { advance, outspentBy } from './advance.ts';
import type { PaymentEvent } from './events.ts';
import { AlreadyPaying, checkPaysOnce } from './once.ts';
import { isPaid, mayBePaid, rowStates } from './rows.ts';
import type { Snapshot } from './snapshot.ts';
import { hasEnded, isCancellation, isInBlock, isOnItsWay, isOutstanding } from './stages.ts';

/** Any connected site can create payments, so a limit keeps it from filling the disk. */
const MAX_OPEN_PER_SITE = 256;
/** How long a finished payment is kept, to refuse a stale form and to warn of a repeat. */
const KEPT_MS = 7 * 86_400_000;

export const newPayment = (head: PaymentHead): Payment => ({ ...head, transactions: [], isDismissed: false });

/**
 * The payment that a new transaction belongs to. `head` (the id, title and intent) starts a new payment, and is refused
 * if that id is stored already, so each id is approved once.
 */
export function paymentFor(head: PaymentHead | undefined, stored: Payment | undefined): Payment {
  if (head && stored) throw new AlreadyPaying();
  if (head) return newPayment(head);
  if (stored && !stored.isDismissed) return stored;
  throw new GloamError(
    'failed_precondition',
    'That payment is no longer waiting, so nothing was sent. Look at History.',
  );
}

function checkRoomFor({ origin }: Payment, { payments }: Snapshot): void {
  const isOpen = ({ transactions, isDismissed }: Payment) =>
    !transactions.every(hasEnded) || !(isDismissed || transactions.some(isInBlock));
  const open = [...payments.values()].filter(each => each.origin === origin && isOpen(each));
  if (origin && open.length >= MAX_OPEN_PER_SITE)
    throw new GloamError('resource_exhausted', `${MAX_OPEN_PER_SITE} transactions are waiting. Nothing was sent.`);
}

function withTransaction(payment: Payment, record: TransactionRecord, snapshot: Snapshot): Payment {
  if (payment.transactions.length === 0) checkRoomFor(payment, snapshot);
  // A claim is retried without limit. Attempts that spend no note all have the same effect, so of those only the last
  // that can still land is kept.
  // A claim always has its swap's nullifier, so a second nullifier is a note's.
  const spendsNote = (each: TransactionRecord) => each.nullifiers.length > 1;
  const lastOutstanding = payment.transactions.findLast(each => !spendsNote(each) && isOutstanding(each));
  const kept = payment.transactions.filter(
    each => payment.intent.kind !== 'claim' || spendsNote(each) || each === lastOutstanding,
  );
  return { ...payment, transactions: [...kept, record], isDismissed: false };
}

function isNeeded(payment: Payment, snapshot: Snapshot, now: number): boolean {
  const { transactions } = payment;
  // A transaction that spends no note has no nullifier, so its outcome can never be proved.
  const canNoLongerChange = (record: TransactionRecord) =>
    hasEnded(record) || (isOutstanding(record) && !record.nullifiers.length);
  if (transactions.some(record => !canNoLongerChange(record) || now - record.time < KEPT_MS)) return true;
  const isUnfinished = (each: Payment) =>
    !each.isDismissed && each.intent.kind !== 'claim' && rowStates(each, snapshot).some(state => state !== 'paid');
  if (isUnfinished(payment)) return true;
  // An older, unfinished payment may count one of its rows as paid by this one, and would offer that row again if
  // this were deleted.
  const last = Math.max(...transactions.filter(isInBlock).map(({ height }) => height));
  return [...snapshot.payments.values()].some(other => other.since < last && isUnfinished(other));
}

/**
 * The new `isDismissed`. A change that the user must see clears it, one that finishes the payment as expected sets it,
 * and any other leaves it alone.
 */
function dismissalAfter(before: Payment, after: Payment, event: PaymentEvent, snapshot: Snapshot): boolean {
  const changed = after.transactions.filter((record, at) => record.stage !== before.transactions[at]!.stage);
  const isSurprise = (record: TransactionRecord) =>
    isInBlock(record) ? record.wasInDoubt : record.stage === 'in doubt' && record.doubt === 'disputed';
  if (changed.some(record => isSurprise(record) && !isCancellation(record))) return false;
  if (event.type === 'broadcast') return false;

  // A list that skipped rows that were already paid needs no more attention once its own transactions are paid.
  const wentWell = (record: TransactionRecord) => record.stage === 'paid' && !record.wasInDoubt;
  if (after.intent.kind === 'list' && after.transactions.every(wentWell) && rowStates(after, snapshot).every(isPaid))
    return true;

  const isCancelled =
    (event.type === 'abandoned' && event.isByUser) ||
    changed.some(record => record.stage === 'paid' && isCancellation(record) && after.intent.kind !== 'list');
  const hasEndedUnpaid = after.transactions.every(hasEnded) && rowStates(after, snapshot).every(mayBePaid);
  return before.isDismissed || (!!isCancelled && hasEndedUnpaid);
}

/** The key of the one transaction that an event is about. Undefined if it is about the whole payment. */
function recordKeyOf(event: PaymentEvent): string | undefined {
  if ('key' in event) return event.key;
  return event.type === 'broadcast' ? event.record.key : undefined;
}

function advanceAll(payment: Payment, event: PaymentEvent, snapshot: Snapshot, now: number): Payment {
  const key = recordKeyOf(event);
  let transactions = payment.transactions.map(record =>
    key === undefined || record.key === key ? advance(record, event, now) : record,
  );
  if (transactions.every((record, at) => record === payment.transactions[at])) return payment;
  for (const paid of transactions)
    if (paid.stage === 'paid') transactions = transactions.map(record => outspentBy(record, paid, now));
  const after = { ...payment, transactions };
  return { ...after, isDismissed: dismissalAfter(payment, after, event, snapshot) };
}

/**
 * Returns the payment after an event: the same object if nothing changed, and undefined once it can be deleted. Throws
 * if the event is not allowed. `snapshot` has the payment as it was before the event.
 */
export function next(
  payment: Payment | undefined,
  event: PaymentEvent,
  snapshot: Snapshot,
  now: number,
): Payment | undefined {
  const has = (key: string) => payment?.transactions.some(record => record.key === key);
  if (event.type === 'approved' && !has(event.candidate.key)) {
    const { head, candidate, isForSite, quotes } = event;
    const target = paymentFor(head, payment);
    checkPaysOnce(candidate, target, snapshot);
    return withTransaction(
      target,
      { ...candidate, stage: 'signing', time: now, isForSite, isOutside: false, quotes },
      snapshot,
    );
  }
  if (event.type === 'broadcast' && event.head && !payment) {
    const { head, record, transaction, id } = event;
    const sent = { stage: 'sent', time: now, answer: 'awaited' } as const;
    return withTransaction(newPayment(head), { ...record, ...sent, transaction, id, nodes: [] }, snapshot);
  }
  if (event.type === 'claim planned' || event.type === 'claim failed') {
    // The chain pays a swap out once, and a claim that spends no note needs no signature.
    const unsigned = {
      authorization: new AuthorizationData(),
      isForSite: false,
      isOutside: false,
      isHandedOver: false,
    };
    const record: TransactionRecord =
      event.type === 'claim planned'
        ? { ...event.candidate, ...unsigned, stage: 'signed', time: now }
        : { ...event.record, stage: 'dead', time: now, problem: event.problem };
    return withTransaction(payment ?? newPayment(event.head), record, snapshot);
  }
  if (!payment || ('key' in event && !has(event.key))) {
    if (event.type === 'signed' || event.type === 'handed over' || event.type === 'with signer')
      throw new GloamError('failed_precondition', 'Gloam no longer has this transaction, so nothing was sent.');
    return payment;
  }
  if (event.type === 'dismissed')
    return payment.isDismissed || payment.transactions.some(isOnItsWay) ? payment : { ...payment, isDismissed: true };
  if (event.type === 'time passed' && !isNeeded(payment, snapshot, now)) return undefined;
  return advanceAll(payment, event, snapshot, now);
}

export type Effect = 'watch plan' | 'prove' | 'offer' | 'watch blocks' | 'verify';

/** The effects depend only on the stored state, so they resume after a thread dies. */
export function effectsOf(record: TransactionRecord): Effect[] {
  switch (record.stage) {
    case 'signing':
      return record.isOutside ? ['watch plan'] : [];
    case 'signed':
      return ['prove'];
    case 'sent':
      return ['offer', 'watch blocks', 'verify'];
    case 'in doubt':
    case 'in block':
      return ['watch blocks', 'verify'];
    case 'proved':
    case 'paid':
    case 'dead':
      return [];
  }
}
