// Which rows of a payment are still to be paid. A payment that is not a list has one row.
import type { Payment, TransactionRecord } from '@gloam/storage';
import { type Contents, contentsOf, doSameThing, transferItem } from './contents.ts';
import { recordsIn, seemsSpent, type Snapshot } from './snapshot.ts';
import { isCancellation, isInBlock, isInDoubt, isOnItsWay } from './stages.ts';

/** From the most settled to the least. `elsewhere` means by another payment of the wallet, stored or in its history. */
const STATES = ['paid', 'in block', 'on its way', 'paid elsewhere', 'waiting elsewhere', 'in doubt', 'due'] as const;
export type RowState = (typeof STATES)[number];

export const isPaid = (state: RowState): boolean => state === 'paid' || state === 'paid elsewhere';

/** A row that is in doubt may be paid only by a transaction that conflicts with the one in doubt. */
export const mayBePaid = (state: RowState): boolean => state === 'due' || state === 'in doubt';

const mostSettled = (one: RowState, other: RowState): RowState =>
  STATES.indexOf(one) <= STATES.indexOf(other) ? one : other;

function rowStateOf(record: TransactionRecord): RowState {
  if (isOnItsWay(record)) return 'on its way';
  return record.stage === 'dead' ? 'due' : record.stage;
}

/** A transaction in the wallet's history that no stored payment accounts for. */
export interface Unrecorded extends Contents {
  isVerified: boolean;
}

interface Elsewhere {
  contents: Contents;
  state: RowState;
}

/** The contents of other payments that are under way, or were paid since this one began. The paid ones come first. */
function doneElsewhere({ id, since }: Payment, snapshot: Snapshot, history: Unrecorded[]): Elsewhere[] {
  const paid: Elsewhere[] = [];
  const waiting: Elsewhere[] = [];
  function add(contents: Contents, isVerified: boolean): void {
    if (isVerified) paid.push({ contents, state: 'paid elsewhere' });
    else waiting.push({ contents, state: 'waiting elsewhere' });
  }
  for (const each of history) add(each, each.isVerified);
  for (const { payment, record } of recordsIn(snapshot)) {
    if (payment.id === id || record.stage === 'dead' || (isInBlock(record) && record.height <= since)) continue;
    // While its notes are unspent, a transaction in doubt can be replaced.
    if (isInDoubt(record) && (payment.isDismissed || !seemsSpent(record, snapshot))) continue;
    add(contentsOf(record, snapshot.viewingKey), record.stage === 'paid');
  }
  return [...paid, ...waiting];
}

/**
 * The state of each row. `history` has the wallet's transactions after `payment.since` that no stored payment accounts
 * for, such as those of another device. Each transfer made elsewhere settles one row at most.
 */
export function rowStates(payment: Payment, snapshot: Snapshot, history: Unrecorded[] = []): RowState[] {
  const { intent, transactions } = payment;
  const states = Array<RowState>(intent.kind === 'list' ? intent.rows.length : 1).fill('due');
  for (const record of transactions)
    for (const row of record.rows) states[row] = mostSettled(states[row]!, rowStateOf(record));
  if (!states.some(mayBePaid)) return states;

  const elsewhere = doneElsewhere(payment, snapshot, history);
  if (intent.kind !== 'list') {
    const own = transactions.filter(each => !isCancellation(each)).map(each => contentsOf(each, snapshot.viewingKey));
    return [elsewhere.find(({ contents }) => own.some(each => doSameThing(each, contents)))?.state ?? states[0]!];
  }
  const unmatched = new Map<string, RowState[]>();
  for (const { contents, state } of elsewhere)
    for (const item of contents.items) unmatched.set(item, [...(unmatched.get(item) ?? []), state]);
  return states.map((state, row) =>
    mayBePaid(state) ? (unmatched.get(transferItem(intent.rows[row]!))?.shift() ?? state) : state,
  );
}

/**
 * The rows that a payment's next transaction may pay. Rows in doubt come first, so that the transaction settles them.
 */
export function rowsToPay(states: RowState[]): number[] {
  const rowsAt = (wanted: RowState) => states.flatMap((state, row) => (state === wanted ? row : []));
  return [...rowsAt('in doubt'), ...rowsAt('due')];
}
