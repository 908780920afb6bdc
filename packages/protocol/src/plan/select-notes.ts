import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { fromAmount } from '../amount.ts';
import { assetKey } from '../assets.ts';

export interface Spendable {
  record: SpendableNoteRecord;
  amount: bigint;
}

export const totalOf = (items: readonly { amount: bigint }[]): bigint =>
  items.reduce((total, { amount }) => total + amount, 0n);

export const spentPositions = ({ actions }: TransactionPlan): bigint[] =>
  actions.flatMap(({ action }) => (action.case === 'spend' ? action.value.position : []));

/** An account's unspent, non-zero notes, grouped by `assetKey`. */
export function notesByAsset(records: readonly SpendableNoteRecord[], account: number): Map<string, Spendable[]> {
  const byAsset = new Map<string, Spendable[]>();
  for (const record of records) {
    const amount = fromAmount(record.note?.value?.amount);
    if (amount === 0n || record.heightSpent !== 0n || (record.addressIndex?.account ?? 0) !== account) continue;
    const key = assetKey(record.note?.value?.assetId);
    const notes = byAsset.get(key) ?? [];
    notes.push({ record, amount });
    byAsset.set(key, notes);
  }
  return byAsset;
}

/**
 * The fewest notes that add up to `needed(their count)`, or undefined if none do. Each note costs a proof and a fee, so
 * the largest go first; the last is the smallest that suffices, which leaves large ones free for the next payment.
 */
export function selectNotes(notes: readonly Spendable[], needed: (count: number) => bigint): Spendable[] | undefined {
  if (needed(0) <= 0n) return [];
  const largestFirst = notes.toSorted((a, b) => Number(b.amount - a.amount));
  let taken = 0n;
  for (const [i, note] of largestFirst.entries()) {
    const missing = needed(i + 1) - taken;
    if (note.amount >= missing) {
      const last = largestFirst.slice(i).findLast(({ amount }) => amount >= missing) ?? note;
      return [...largestFirst.slice(0, i), last];
    }
    taken += note.amount;
  }
  return undefined;
}
