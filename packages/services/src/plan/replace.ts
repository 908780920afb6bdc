// An account's next transaction spends a note of each transaction in doubt, so the chain accepts only one of the two.
import { fromAmount, STAKING_TOKEN_ID } from '@gloam/protocol';
import { accountOf } from '@gloam/protocol/portfolio';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { contentsOf, doSameThing } from '../payments/contents.ts';
import { isReplaceable, notesOf, type Snapshot } from '../payments/snapshot.ts';
import { doubtsIn } from '../payments/stages.ts';

interface Replaceable {
  /** The transaction's notes that belong to the account. */
  notes: SpendableNoteRecord[];
  /** Whether a plan that does not replace the transaction would be refused. */
  isRequired: boolean;
}

/**
 * The transactions in doubt that a plan should replace. One that a site has kept is left alone unless the plan has the
 * same effect, since the site may still mean to send it.
 */
export function doubtsToReplace(plan: TransactionPlan, account: number, snapshot: Snapshot): Replaceable[] {
  return doubtsIn(snapshot).flatMap(({ record }) => {
    const notes = notesOf(record, snapshot).filter(note => accountOf(note) === account);
    if (notes.length === 0 || !isReplaceable(record, snapshot)) return [];
    const isSame = doSameThing(contentsOf({ plan }, snapshot.viewingKey), contentsOf(record, snapshot.viewingKey));
    if (record.doubt === 'kept') return isSame ? { notes, isRequired: false } : [];
    return { notes, isRequired: isSame || record.doubt !== 'refused' };
  });
}

/** Prefers the largest note of the staking token, since it can pay the fee too. */
export function bestToSpend(notes: SpendableNoteRecord[]): SpendableNoteRecord | undefined {
  const worth = ({ note }: SpendableNoteRecord) =>
    STAKING_TOKEN_ID.equals(note?.value?.assetId) ? fromAmount(note?.value?.amount) : 0n;
  return notes.toSorted((a, b) => Number(worth(b) - worth(a)))[0];
}
