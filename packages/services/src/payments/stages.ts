// What each stage of a transaction means.
import type { AtStage, RecordHead, TransactionRecord } from '@gloam/storage';
import { type RecordInPayment, recordsIn, type Snapshot } from './snapshot.ts';

/** A transaction that a node or a site has received, and whose outcome has not been proved yet. */
export type Outstanding = AtStage<'sent' | 'in doubt' | 'in block'>;

/** Whether Gloam is still signing, proving or sending the transaction. No new plan may spend its notes. */
export const isOnItsWay = (record: TransactionRecord): record is AtStage<'signing' | 'signed' | 'proved' | 'sent'> =>
  ['signing', 'signed', 'proved', 'sent'].includes(record.stage);

export const isOutstanding = (record: TransactionRecord): record is Outstanding =>
  ['sent', 'in doubt', 'in block'].includes(record.stage);

export const isInDoubt = (record: TransactionRecord): record is AtStage<'in doubt'> => record.stage === 'in doubt';

/** Whether the transaction is in a block, verified or not. */
export const isInBlock = (record: TransactionRecord): record is AtStage<'in block' | 'paid'> =>
  record.stage === 'in block' || record.stage === 'paid';

export const hasEnded = (record: TransactionRecord): record is AtStage<'paid' | 'dead'> =>
  record.stage === 'paid' || record.stage === 'dead';

/**
 * Whether a new plan can wait for this transaction's change: it needs no more input from the user, and the node is
 * answering.
 */
export const isLanding = (record: TransactionRecord): boolean =>
  record.stage === 'signed' || record.stage === 'proved' || (record.stage === 'sent' && record.answer !== 'none');

/** The transaction's expiry height, or 0 if it has none. */
export const expiryOf = ({ plan, transaction }: Outstanding): number =>
  Number((plan ?? transaction?.body)?.transactionParameters?.expiryHeight ?? 0n);

export const isCancellation = ({ rows }: RecordHead): boolean => rows.length === 0;

/** The chain accepts at most one of two transactions that spend a note in common. */
export const conflicts = (one: Pick<RecordHead, 'nullifiers'>, other: Pick<RecordHead, 'nullifiers'>): boolean =>
  one.nullifiers.some(nullifier => other.nullifiers.includes(nullifier));

export const doubtsIn = (snapshot: Pick<Snapshot, 'payments'>): RecordInPayment<AtStage<'in doubt'>>[] =>
  recordsIn(snapshot).flatMap(({ payment, record }) => (isInDoubt(record) ? { payment, record } : []));
