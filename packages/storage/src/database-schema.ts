// What a wallet's database is on disk, and how one of an older format is brought up to this one.
import { GloamError } from '@gloam/protocol/errors';
import { type DBSchema, deleteDB, type IDBPDatabase, type IDBPTransaction, openDB } from 'idb';
import type { Bytes } from './seal.ts';

/** `key` and `table` are keyed hashes. A row is never deleted: a removal is a row too. */
export interface Row {
  key: string;
  table: string;
  /** The commit that wrote it. */
  revision: number;
  sealed: Bytes;
}

/** A point in a database's life. */
export interface Version {
  /** Changes whenever the database starts again from nothing. */
  generation: string;
  /** Counts the commits of this generation. */
  revision: number;
}

export interface Head extends Version {
  /** How many rows each table has. A seal shows that a row has changed, and only this shows that one is gone. */
  counts: Record<string, number>;
}

interface Schema extends DBSchema {
  rows: { key: string; value: Row; indexes: { changes: [table: string, revision: number] } };
  meta: { key: 'head'; value: Head };
}

type Stores = ['rows', 'meta'];
export const STORES: Stores = ['rows', 'meta'];
export type Connection = IDBPDatabase<Schema>;
export type Transaction<Mode extends IDBTransactionMode> = IDBPTransaction<Schema, Stores, Mode>;

export const newHead = (): Head => ({ generation: crypto.randomUUID(), revision: 1, counts: {} });

export function isHead(value: unknown): value is Head {
  const { generation, revision, counts } = (value ?? {}) as Partial<Head>;
  return typeof generation === 'string' && Number.isSafeInteger(revision) && typeof counts === 'object' && !!counts;
}

/**
 * Step N leads from format N to N + 1, and format 0 is no database. All the steps that are due run in one transaction,
 * so an interruption leaves the old format whole.
 */
const MIGRATIONS: ((db: Connection) => void)[] = [
  db => {
    db.createObjectStore('rows', { keyPath: 'key' }).createIndex('changes', ['table', 'revision']);
    // If this fails, so does the opening.
    db.createObjectStore('meta')
      .put(newHead(), 'head')
      .catch(() => undefined);
  },
];

const hasSchema = (db: Connection): boolean =>
  STORES.every(store => db.objectStoreNames.contains(store)) &&
  db.transaction('rows').store.indexNames.contains('changes');

/** Opens the database in the current format. `onLost` is told if the browser or another thread ends the connection. */
export async function connect(name: string, onLost: () => void): Promise<Connection> {
  const db: Connection = await openDB<Schema>(name, MIGRATIONS.length, {
    upgrade(old, format, _newFormat, transaction) {
      transaction.done.catch(() => undefined);
      for (const migrate of MIGRATIONS.slice(format)) migrate(old);
    },
    blocking: () => (db.close(), onLost()),
    terminated: onLost,
  }).catch((cause: unknown) => {
    if ((cause as DOMException).name !== 'VersionError') throw cause;
    throw new GloamError('failed_precondition', 'This wallet was saved by a newer Gloam. Update Gloam to open it.');
  });
  if (hasSchema(db)) return db;
  db.close();
  await deleteDB(name);
  return connect(name, onLost);
}

/** Runs `work` in one transaction. If it throws, nothing is written: IndexedDB would keep what came before. */
export async function atomically(
  db: Connection,
  durability: IDBTransactionDurability,
  work: (transaction: Transaction<'readwrite'>) => Promise<void>,
): Promise<void> {
  const transaction = db.transaction(STORES, 'readwrite', { durability });
  const done = transaction.done;
  done.catch(() => undefined);
  try {
    await work(transaction);
  } catch (error) {
    try {
      transaction.abort();
    } catch {
      // It has aborted by itself.
    }
    throw error;
  }
  await done;
}
