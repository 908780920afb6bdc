// What each stage of a transaction means.
import type { AtStage, RecordHead, TransactionRecord } from '@gloam/storage';
import { type RecordInPayment, recordsIn, type Snapshot } from './snapshot.ts';

/** A node or a site has had it, and nothing has been proved of it yet. */
export type Outstanding = AtStage<'sent' | 'in doubt' | 'in block'>;

/** Gloam is taking it to a block, and it holds its notes against every new plan. */
export const isOnItsWay = (record: TransactionRecord): record is AtStage<'signing' | 'signed' | 'proved' | 'sent'> =>
  ['signing', 'signed', 'proved', 'sent'].includes(record.stage);

export const isOutstanding = (record: TransactionRecord): record is Outstanding =>
  ['sent', 'in doubt', 'in block'].includes(record.stage);

export const isInDoubt = (record: TransactionRecord): record is AtStage<'in doubt'> => record.stage === 'in doubt';

/** Verified or not. */
export const isInBlock = (record: TransactionRecord): record is AtStage<'in block' | 'paid'> =>
  record.stage === 'in block' || record.stage === 'paid';

export const hasEnded = (record: TransactionRecord): record is AtStage<'paid' | 'dead'> =>
  record.stage === 'paid' || record.stage === 'dead';

/** It needs nothing more of the user and the node answers, so its change can be waited for. */
export const isLanding = (record: TransactionRecord): boolean =>
  record.stage === 'signed' || record.stage === 'proved' || (record.stage === 'sent' && record.answer !== 'none');

/** The last block that can have it, or 0 if there is none. */
export const expiryOf = ({ plan, transaction }: Outstanding): number =>
  Number((plan ?? transaction?.body)?.transactionParameters?.expiryHeight ?? 0n);

export const isCancellation = ({ rows }: RecordHead): boolean => rows.length === 0;

/** The chain takes at most one of two transactions that spend a note in common. */
export const conflicts = (one: Pick<RecordHead, 'nullifiers'>, other: Pick<RecordHead, 'nullifiers'>): boolean =>
  one.nullifiers.some(nullifier => other.nullifiers.includes(nullifier));

export const doubtsIn = (snapshot: Pick<Snapshot, 'payments'>): RecordInPayment<AtStage<'in doubt'>>[] =>
  recordsIn(snapshot).flatMap(({ payment, record }) => (isInDoubt(record) ? { payment, record } : []));
