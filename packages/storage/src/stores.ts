// The storage interfaces that an app must implement. Nothing private reaches these unsealed, except in the session
// store.
import * as v from 'valibot';
import type { Bytes } from './seal.ts';

export type StoreChanges = Record<string, { oldValue?: unknown; newValue?: unknown }>;

/** JSON values by name. */
export interface KeyValueStore {
  /** Leaves out the keys that have no value. */
  get(keys: string[]): Promise<Record<string, unknown>>;
  /** Writes all of them or none. */
  set(values: Record<string, unknown>): Promise<void>;
  remove(keys: string[]): Promise<void>;
  keys(): Promise<string[]>;
  /** Returns a function that stops the calls. */
  onChange(listener: (changes: StoreChanges) => void): () => void;
}

/** `key` and `table` are keyed hashes. A row is never deleted: a removal is stored as a tombstone row. */
export interface SealedRow {
  key: string;
  table: string;
  /** The commit that wrote it. */
  revision: number;
  sealed: Bytes;
}

export const Head = v.object({
  /** Changes whenever the database is reset. */
  generation: v.string(),
  /** Counts the commits of this generation. */
  revision: v.pipe(v.number(), v.safeInteger()),
  /** How many rows each table has. Decryption detects a changed row, but only this count detects a missing one. */
  counts: v.record(v.string(), v.number()),
});
export type Head = v.InferOutput<typeof Head>;

export const newHead = (): Head => ({ generation: crypto.randomUUID(), revision: 1, counts: {} });

export interface RowReader {
  head(): Promise<unknown>;
  row(key: string): Promise<SealedRow | undefined>;
  has(key: string): Promise<boolean>;
  /** A table's rows that were written after a revision, oldest first. */
  rowsAfter(table: string, revision: number): Promise<SealedRow[]>;
}

export interface RowWriter extends RowReader {
  put(row: SealedRow): Promise<unknown>;
  putHead(head: Head): Promise<unknown>;
  clearRows(): Promise<unknown>;
}

/** `work` runs in one transaction, which ends as soon as it awaits anything other than its own reads and writes. */
export interface RowFile {
  read<T>(work: (rows: RowReader) => Promise<T>): Promise<T>;
  /** Writes nothing if `work` throws. With `flush`, it waits until the writes would survive a loss of power. */
  write(work: (rows: RowWriter) => Promise<void>, options: { flush?: boolean }): Promise<void>;
  close(): void;
}

export interface Databases {
  /** A new one has `newHead()` and no rows. `onChange` is called after any thread's write, and if the data is lost. */
  open(name: string, onChange: () => void): Promise<RowFile>;
  delete(name: string): Promise<void>;
  deleteAll(): Promise<void>;
}
