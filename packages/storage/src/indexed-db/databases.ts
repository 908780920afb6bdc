// Wallets' databases in IndexedDB, and their migrations from older formats.
import { GloamError } from '@gloam/protocol';
import { type DBSchema, deleteDB, type IDBPDatabase, type IDBPTransaction, openDB } from 'idb';
import { type Databases, type Head, newHead, type SealedRow, type RowFile, type RowReader } from '../stores.ts';
import { VALUES } from './values.ts';

interface Schema extends DBSchema {
  rows: { key: string; value: SealedRow; indexes: { changes: [table: string, revision: number] } };
  meta: { key: 'head'; value: Head };
}

type Stores = ['rows', 'meta'];
const STORES: Stores = ['rows', 'meta'];
type Connection = IDBPDatabase<Schema>;

/**
 * Step N leads from format N to N + 1, and format 0 is no database. All the steps that are due run in one transaction,
 * so an interruption leaves the old format intact.
 */
const MIGRATIONS: ((db: Connection) => void)[] = [
  db => {
    db.createObjectStore('rows', { keyPath: 'key' }).createIndex('changes', ['table', 'revision']);
    // If this write fails, the upgrade aborts and `openDB` rejects.
    db.createObjectStore('meta')
      .put(newHead(), 'head')
      .catch(() => undefined);
  },
  // Rows are sealed, so format 1's broadcasts are converted when they are read. This step only raises the version, so
  // that an older Gloam refuses the database.
  () => undefined,
  // Likewise, format 2's transaction records are converted to payments when they are read.
  () => undefined,
];

const hasSchema = (db: Connection): boolean =>
  STORES.every(store => db.objectStoreNames.contains(store)) &&
  db.transaction('rows').store.indexNames.contains('changes');

/**
 * Opens the database in the current format. `onLost` is called if the browser or another thread ends the connection.
 */
async function connect(name: string, onLost: () => void): Promise<Connection> {
  const db: Connection = await openDB<Schema>(name, MIGRATIONS.length, {
    upgrade(old, format, _newFormat, transaction) {
      // If the upgrade aborts, `openDB` rejects too.
      transaction.done.catch(() => undefined);
      for (const migrate of MIGRATIONS.slice(format)) migrate(old);
    },
    blocking: () => {
      db.close();
      onLost();
    },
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

function readerOf(transaction: IDBPTransaction<Schema, Stores, 'readonly' | 'readwrite'>): RowReader {
  const rows = transaction.objectStore('rows');
  // A failed read rejects its own promise, and `write` awaits `done` itself.
  transaction.done.catch(() => undefined);
  return {
    head: () => transaction.objectStore('meta').get('head'),
    row: key => rows.get(key),
    has: async key => (await rows.getKey(key)) !== undefined,
    rowsAfter: (table, revision) =>
      rows.index('changes').getAll(IDBKeyRange.bound([table, revision + 1], [table, Infinity])),
  };
}

async function open(name: string, onChange: () => void): Promise<RowFile> {
  let current: Promise<Connection> | undefined;
  let isClosed = false;
  /** The browser ends a connection when it finds its own files corrupt, so a lost connection is reopened. */
  function connection(): Promise<Connection> {
    if (isClosed) return Promise.reject(new GloamError('unavailable', 'Gloam closed the wallet. Try again.'));
    if (current) return current;
    const forget = (): void => {
      if (current === made) current = undefined;
    };
    const made = connect(name, () => {
      forget();
      onChange();
    });
    // The caller gets the error. This only lets the next call connect again.
    made.catch(forget);
    current = made;
    return current;
  }
  await connection();
  const otherThreads = new BroadcastChannel(name);
  otherThreads.onmessage = onChange;

  return {
    read: async work => work(readerOf((await connection()).transaction(STORES))),
    async write(work, { flush }) {
      const durability = flush ? 'strict' : 'default';
      const transaction = (await connection()).transaction(STORES, 'readwrite', { durability });
      const rows = transaction.objectStore('rows');
      const meta = transaction.objectStore('meta');
      try {
        await work({
          ...readerOf(transaction),
          // These are async so that they reject instead of throwing. A throw amid a batch of writes would leave the
          // rejections of the others unhandled.
          put: async row => rows.put(row),
          putHead: async head => meta.put(head, 'head'),
          clearRows: async () => rows.clear(),
        });
      } catch (error) {
        try {
          // Without an abort, IndexedDB would commit the writes that came before the error.
          transaction.abort();
        } catch {
          // The transaction has already aborted.
        }
        throw error;
      }
      await transaction.done;
      if (!isClosed) otherThreads.postMessage(null);
      onChange();
    },
    close() {
      isClosed = true;
      otherThreads.close();
      // A connection that failed to open needs no closing, and its caller got the error.
      current?.then(db => db.close()).catch(() => undefined);
    },
  };
}

export const indexedDatabases: Databases = {
  open,
  delete: name => deleteDB(name),
  async deleteAll() {
    for (const { name = '' } of await indexedDB.databases()) if (name !== VALUES) await deleteDB(name);
  },
};
