// The state that the payment rules read: the stored payments, and the scanned notes and swaps.
import type { ViewingKey } from '@gloam/crypto-wasm';
import { idOf, type Payment, type RecordHead, type TransactionRecord } from '@gloam/storage';
import type { SpendableNoteRecord, SwapRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';

/** The wallet at the end of one block. Notes and swaps are keyed by their commitments, and payments by their ids. */
export interface Snapshot {
  viewingKey: ViewingKey;
  height?: bigint;
  /** The notes and swaps made up to this block are in a tree whose root the validators signed. */
  provenHeight?: number;
  notes: ReadonlyMap<string, SpendableNoteRecord>;
  swaps: ReadonlyMap<string, SwapRecord>;
  payments: ReadonlyMap<string, Payment>;
}

type Scan = Pick<Snapshot, 'notes' | 'swaps'>;
type HasNullifier = { nullifier?: { inner: Uint8Array } };

const indexes = new WeakMap<object, Map<string, HasNullifier>>();

/** The index is cached by table. A table that a block did not change is the same object, so it keeps its index. */
export function findByNullifier<T extends HasNullifier>(
  table: ReadonlyMap<string, T>,
  nullifier: string,
): T | undefined {
  if (!indexes.has(table))
    indexes.set(table, new Map(Array.from(table.values(), each => [idOf(each.nullifier), each])));
  return indexes.get(table)!.get(nullifier) as T | undefined;
}

export const notesOf = ({ nullifiers }: Pick<RecordHead, 'nullifiers'>, { notes }: Scan): SpendableNoteRecord[] =>
  nullifiers.flatMap(nullifier => findByNullifier(notes, nullifier) ?? []);

/**
 * The height at which the scan saw a note spent or a swap claimed, or 0 if it has not been. Undefined if the scan has
 * not found the note or swap.
 */
export function spentAt(nullifier: string, { notes, swaps }: Scan): number | undefined {
  const height = findByNullifier(notes, nullifier)?.heightSpent ?? findByNullifier(swaps, nullifier)?.heightClaimed;
  return height === undefined ? undefined : Number(height);
}

/** Whether the scan has all of a transaction's notes, and shows none as spent. */
export const isUnspent = ({ nullifiers }: RecordHead, scan: Scan): boolean =>
  nullifiers.length > 0 && nullifiers.every(nullifier => spentAt(nullifier, scan) === 0);

export const seemsSpent = ({ nullifiers }: RecordHead, scan: Scan): boolean =>
  nullifiers.some(nullifier => spentAt(nullifier, scan));

/**
 * Whether a new transaction can conflict with this one. One unspent note is enough, even if the scan lacks the others.
 */
export const isReplaceable = (record: RecordHead, scan: Scan): boolean =>
  !seemsSpent(record, scan) && record.nullifiers.some(nullifier => spentAt(nullifier, scan) === 0);

/**
 * Whether a verified scan has none of a transaction's notes. A node invented them, or hides them, or the scan began too
 * late. The wallet cannot prove which, so it can neither replace the transaction nor mark it dead.
 */
export const lacksNotes = ({ payment, record: { nullifiers } }: RecordInPayment, snapshot: Snapshot): boolean =>
  (snapshot.provenHeight ?? -1) > payment.since &&
  nullifiers.length > 0 &&
  nullifiers.every(nullifier => spentAt(nullifier, snapshot) === undefined);

export interface RecordInPayment<Record extends TransactionRecord = TransactionRecord> {
  payment: Payment;
  record: Record;
}

/** Every transaction of every payment. */
export const recordsIn = ({ payments }: Pick<Snapshot, 'payments'>): RecordInPayment[] =>
  [...payments.values()].flatMap(payment => payment.transactions.map(record => ({ payment, record })));

export const findByKey = (snapshot: Pick<Snapshot, 'payments'>, key: string): RecordInPayment | undefined =>
  recordsIn(snapshot).find(({ record }) => record.key === key);
