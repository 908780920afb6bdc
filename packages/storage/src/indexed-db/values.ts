import { type IDBPDatabase, openDB } from 'idb';
import type { KeyValueStore } from '../stores.ts';
import { storeOverFile } from '../values.ts';

/** The name of the database. */
export const VALUES = 'values';

async function using<T>(use: (db: IDBPDatabase) => Promise<T>): Promise<T> {
  const db = await openDB(VALUES, 1, { upgrade: fresh => void fresh.createObjectStore(VALUES) });
  return use(db).finally(() => db.close());
}

/** The vault and the settings, in an IndexedDB database of their own. */
export function indexedValues(): KeyValueStore {
  return storeOverFile({
    load: wanted =>
      using(async db => {
        const { store } = db.transaction(VALUES);
        const keys = ((await store.getAllKeys()) as string[]).filter(key => wanted?.includes(key) ?? true);
        return Promise.all(keys.map(async (key): Promise<[string, string]> => [key, (await store.get(key)) as string]));
      }),
    save: entries =>
      using(async db => {
        const { store, done } = db.transaction(VALUES, 'readwrite', { durability: 'strict' });
        const writes = entries.map(([key, json]) => (json ? store.put(json, key) : store.delete(key)));
        await Promise.all([...writes, done]);
      }),
  });
}
