import { type IDBPDatabase, openDB } from 'idb';
import type { Slot } from '../vault-copies.ts';
import { NewerVault } from '../vault.ts';

const NAME = 'vault-copy';
const STORE = 'vault';
const KEY = 'vault';

async function using<T>(use: (db: IDBPDatabase) => Promise<T>): Promise<T> {
  const db = await openDB(NAME, 1, { upgrade: fresh => void fresh.createObjectStore(STORE) }).catch(
    (cause: unknown) => {
      throw (cause as DOMException).name === 'VersionError' ? new NewerVault() : cause;
    },
  );
  return use(db).finally(() => db.close());
}

/** The vault's second copy, in an IndexedDB database of its own. */
export const secondCopy: Slot = {
  read: () => using<unknown>(db => db.get(STORE, KEY)),
  write: vault =>
    using(async db => {
      const transaction = db.transaction(STORE, 'readwrite', { durability: 'strict' });
      await Promise.all([transaction.store.put(vault, KEY), transaction.done]);
    }),
  clear: () => using(db => db.delete(STORE, KEY)),
};
