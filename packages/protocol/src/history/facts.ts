// An entry as it is stored and sent between threads. It is plain JSON, and depends on no name, language or locale.
import { assetKey, type Quantity } from '../assets.ts';
import type { Change, Entry } from './entry.ts';
import type { HistoryEvent, PlainValue } from './events.ts';

export type PlainChange = [...PlainValue, account: number];

export interface EntryFacts extends Pick<
  Entry,
  'key' | 'isOutline' | 'transactionId' | 'claims' | 'memo' | 'returnAddress'
> {
  height: number;
  /** There is at least one, and the first gives the entry its kind. */
  events: HistoryEvent[];
  /** These include receipt tokens, which only an asset's metadata can tell from money. */
  changes: PlainChange[];
  fees: PlainChange[];
  recipients: [address: string, ...PlainValue][];
}

export const plainValue = ({ amount, assetId }: Omit<Quantity, 'metadata'>): PlainValue => [
  String(amount),
  assetKey(assetId),
];

export const plainChange = (change: Omit<Change, 'metadata'>): PlainChange => [...plainValue(change), change.account];

export type ValidatorNames = [identityKey: string, name: string][];

/** What has changed in a wallet's history since a reader last asked. */
export interface HistoryUpdate {
  /** For the next request. */
  cursor: string;
  /** Whether the reader must first forget what it has. */
  isFresh: boolean;
  /** Whether some transactions have no entry yet. The reader should ask again at once. */
  isPartial: boolean;
  /** By key. Null removes one. */
  entries: [key: string, entry: EntryFacts | null][];
  /**
   * Present in a fresh update, and whenever the name of a validator or of an asset may have changed. The reader then reads
   * the assets' names again too.
   */
  names?: { validators: ValidatorNames };
}
