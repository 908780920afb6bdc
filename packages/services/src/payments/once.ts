// The one check against paying twice: two live transactions for the same thing must spend a note in common.
//
// A node can keep a transaction back, or say that it refused it, and release it later. An expiry height would end that,
// but it is public and other wallets set none.
import { GloamError } from '@gloam/protocol';
import { StalePlan } from '@gloam/protocol/plan';
import { accountOf } from '@gloam/protocol/portfolio';
import type { AtStage, Payment, RecordHead } from '@gloam/storage';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { type Contents, contentsOf, doSameThing, payeeOf } from './contents.ts';
import { mayBePaid, type RowState, rowStates, type Unrecorded } from './rows.ts';
import { type RecordInPayment, lacksNotes, notesOf, seemsSpent, type Snapshot } from './snapshot.ts';
import { conflicts, doubtsIn } from './stages.ts';

/** A transaction that is about to be signed. */
export interface Candidate extends RecordHead {
  plan: TransactionPlan;
}

const WHY_NOT: Partial<Record<RowState, string>> = {
  paid: 'This has been paid already.',
  'in block': 'This is in a block already.',
  'on its way': 'This is on its way already.',
  'paid elsewhere': 'Another payment of this wallet has paid the same since.',
  'waiting elsewhere': 'Another payment of this wallet is paying the same.',
};

export class AlreadyPaying extends GloamError {
  constructor(state?: RowState) {
    const why = (state && WHY_NOT[state]) ?? 'You have approved this payment already.';
    super('failed_precondition', `${why} Nothing more was sent. Look at Home and History.`);
  }
}

/** The message names another account, so it must reach only the user, never a site. */
export class DoubtInOtherAccount extends GloamError {
  constructor(account: number, isOnHome: boolean) {
    const advice = `Pay from account ${account}${isOnHome ? ', or first cancel that one on Home' : ', which replaces it'}.`;
    super(
      'invalid_argument',
      `A payment to the same address from account ${account} is in doubt, so both could be paid. ${advice}`,
    );
  }
}

type Doubt = RecordInPayment<AtStage<'in doubt'>>;

/**
 * Whether the next transaction may pay only what is still due. That holds for a list and for a retry. Any other first
 * transaction is a new request of the user's.
 */
const isContinuation = ({ intent, transactions }: Payment): boolean =>
  intent.kind === 'list' || transactions.length > 0;

const accountsOf = (record: RecordHead, snapshot: Snapshot): number[] => notesOf(record, snapshot).map(accountOf);

function sharePayee(one: Contents, other: Contents): boolean {
  const payees = new Set(other.items.flatMap(item => payeeOf(item) ?? []));
  return one.items.some(item => payees.has(payeeOf(item) ?? ''));
}

/** Whether the candidate may be signed only if it conflicts with this transaction. */
function mustReplace(doubt: Doubt, candidate: Candidate, payment: Payment | undefined, snapshot: Snapshot): boolean {
  const { record } = doubt;
  if (doubt.payment.id === payment?.id && record.rows.some(row => candidate.rows.includes(row))) return true;
  // One of its notes seems spent, so nothing can replace it. `rowStates` blocks a retry, and a new payment gets a
  // warning.
  if (seemsSpent(record, snapshot)) return false;
  // The wallet lacks its notes, so nothing can replace it. Once the user has dismissed it, they get a warning instead
  // of a refusal.
  if (doubt.payment.isDismissed && lacksNotes(doubt, snapshot)) return false;

  const contents = contentsOf(candidate, snapshot.viewingKey);
  const theirs = contentsOf(record, snapshot.viewingKey);
  // A site may build several similar transactions, and send them all later.
  if (record.doubt === 'kept') return !!payment && isContinuation(payment) && doSameThing(contents, theirs);
  if (record.doubt === 'refused') return doSameThing(contents, theirs);
  const payers = accountsOf(candidate, snapshot);
  const isOfSameAccount = accountsOf(record, snapshot).some(account => payers.includes(account));
  return sharePayee(contents, theirs) || (isOfSameAccount && contents.items.length > 0);
}

/** The transactions in doubt that the candidate must conflict with, and does not. */
const unreplacedBy = (candidate: Candidate, payment: Payment | undefined, snapshot: Snapshot): Doubt[] =>
  doubtsIn(snapshot).filter(
    // A transaction that spends no note cannot be conflicted with, and moves none of the wallet's money.
    doubt =>
      doubt.record.nullifiers.length > 0 &&
      !conflicts(doubt.record, candidate) &&
      mustReplace(doubt, candidate, payment, snapshot),
  );

/** The part of `checkPaysOnce` that planning again from the same account would not overcome. */
export function checkOtherAccounts(candidate: Candidate, snapshot: Snapshot): void {
  const payers = accountsOf(candidate, snapshot);
  for (const { payment, record } of unreplacedBy(candidate, undefined, snapshot)) {
    const [account] = accountsOf(record, snapshot);
    if (account !== undefined && !payers.includes(account))
      throw new DoubtInOtherAccount(account, !payment.isDismissed);
  }
}

/**
 * Throws if both the candidate and another transaction for the same thing could be paid. `history` is as for
 * `rowStates`.
 */
export function checkPaysOnce(
  candidate: Candidate,
  payment: Payment,
  snapshot: Snapshot,
  history?: Unrecorded[],
): void {
  if (isContinuation(payment)) {
    const states = rowStates(payment, snapshot, history);
    const settled = candidate.rows.map(row => states[row]!).find(state => !mayBePaid(state));
    if (settled) throw new AlreadyPaying(settled);
  }
  checkOtherAccounts(candidate, snapshot);
  if (unreplacedBy(candidate, payment, snapshot).length > 0)
    throw new StalePlan('An earlier transaction is in doubt, and this plan does not replace it.');
}
