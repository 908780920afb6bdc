// A profile as JSON: chrome.storage.local, and every IndexedDB database with its schema. Bytes are `{ base64 }`.
import { LOOPBACK_ONLY_FLAGS } from '@gloam/testkit/chromium';

/** The node that a stored profile names. It exists only where `resolvingNodeTo` says. */
export const NODE_URL = 'http://node.test';
export const SPARE_URL = 'http://spare.test';

/** Browser options under which both names lead to a server on loopback, and still no other name resolves. */
export function resolvingNodeTo(url) {
  const rules = LOOPBACK_ONLY_FLAGS.find(flag => flag.startsWith('--host-resolver-rules='));
  const maps = [NODE_URL, SPARE_URL].map(name => `MAP ${new URL(name).host} ${new URL(url).host}, `);
  return { args: [rules.replace('=', `=${maps.join('')}`)] };
}

export const dumpProfile = page =>
  page.evaluate(async () => {
    const databases = [];
    for (const { name, version } of await indexedDB.databases()) {
      const db = await new Promise(
        resolve => (indexedDB.open(name).onsuccess = ({ target }) => resolve(target.result)),
      );
      const transaction = db.transaction([...db.objectStoreNames]);
      const reads = [...db.objectStoreNames]
        .map(store => transaction.objectStore(store))
        .map(store => ({
          name: store.name,
          keyPath: store.keyPath,
          indexes: [...store.indexNames].map(index => [index, store.index(index).keyPath]),
          keys: store.getAllKeys(),
          values: store.getAll(),
        }));
      await new Promise(resolve => (transaction.oncomplete = resolve));
      db.close();
      const stores = reads.map(({ keys, values, ...store }) => ({
        ...store,
        entries: keys.result.map((key, i) => [key, values.result[i]]),
      }));
      databases.push({ name, version, stores });
    }
    const profile = { local: await chrome.storage.local.get(), databases };
    return JSON.stringify(profile, (_, value) => (value instanceof Uint8Array ? { base64: value.toBase64() } : value));
  });

/** Writes a dumped profile into a wallet that has just been installed. */
export const loadProfile = (page, text) =>
  page.evaluate(async text => {
    const { local, databases } = JSON.parse(text, (_, value) =>
      value?.base64 ? Uint8Array.fromBase64(value.base64) : value,
    );
    for (const { name, version, stores } of databases) {
      indexedDB.deleteDatabase(name);
      const opening = indexedDB.open(name, version);
      opening.onupgradeneeded = () => {
        for (const { name, keyPath, indexes, entries } of stores) {
          const store = opening.result.createObjectStore(name, { keyPath });
          for (const [index, path] of indexes) store.createIndex(index, path);
          for (const [key, value] of entries) store.put(value, keyPath ? undefined : key);
        }
      };
      await new Promise((resolve, reject) => Object.assign(opening, { onsuccess: resolve, onerror: reject }));
      opening.result.close();
    }
    await chrome.storage.local.set(local);
  }, text);
