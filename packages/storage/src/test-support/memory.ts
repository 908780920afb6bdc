// Stores in memory, for a wallet in plain Node. `beforeWrite` may throw, as a full disk does.
import { newHead } from '../stores.ts';

export function memoryStore(beforeWrite = () => {}) {
  const values = {};
  const listeners = new Set();
  async function change(entries) {
    beforeWrite();
    const changes = entries
      .map(([key, value]) => [
        key,
        { oldValue: values[key], newValue: value === undefined ? value : JSON.parse(JSON.stringify(value)) },
      ])
      .filter(([, { oldValue, newValue }]) => JSON.stringify(oldValue) !== JSON.stringify(newValue));
    for (const [key, { newValue }] of changes) {
      if (newValue === undefined) delete values[key];
      else values[key] = newValue;
    }
    if (changes.length > 0) for (const listener of [...listeners]) listener(Object.fromEntries(changes));
  }
  return {
    values,
    listeners,
    get: async keys =>
      structuredClone(Object.fromEntries(Object.entries(values).filter(([key]) => keys.includes(key)))),
    set: changes => change(Object.entries(changes)),
    remove: keys => change(keys.map(key => [key, undefined])),
    keys: async () => Object.keys(values),
    onChange: listener => {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}

export function memorySlot(beforeWrite = () => {}) {
  const slot = {
    value: undefined,
    read: async () => structuredClone(slot.value),
    write: async value => {
      beforeWrite();
      return void (slot.value = structuredClone(value));
    },
    clear: () => slot.write(undefined),
  };
  return slot;
}

const readerOf = data => ({
  head: async () => structuredClone(data.head),
  row: async key => data.rows.get(key),
  has: async key => data.rows.has(key),
  rowsAfter: async (table, after) =>
    [...data.rows.values()]
      .filter(row => row.table === table && row.revision > after)
      .sort((a, b) => a.revision - b.revision),
});

export function memoryDatabases(beforeWrite = () => {}) {
  const files = new Map();
  const watchers = new Set();
  const dataOf = name => files.get(name) ?? files.set(name, { head: newHead(), rows: new Map() }).get(name);
  const announce = name => [...watchers].forEach(watcher => watcher.name === name && watcher.onChange());
  let writing = Promise.resolve();
  const databases = {
    files,
    async open(name, onChange) {
      const watcher = { name, onChange };
      watchers.add(watcher);
      dataOf(name);
      const whileOpen = () => {
        if (!watchers.has(watcher)) throw new Error('The database is closed.');
        return dataOf(name);
      };
      return {
        read: async work => work(readerOf(whileOpen())),
        write(work, options) {
          const written = writing.then(async () => {
            const { head, rows } = whileOpen();
            const draft = { head, rows: new Map(rows) };
            await work({
              ...readerOf(draft),
              put: async row => draft.rows.set(row.key, row),
              putHead: async head => (draft.head = head),
              clearRows: async () => draft.rows.clear(),
            });
            beforeWrite(options);
            files.set(name, draft);
            announce(name);
          });
          writing = written.catch(() => undefined);
          return written;
        },
        close: () => void watchers.delete(watcher),
      };
    },
    delete: async name => {
      files.delete(name);
      announce(name);
    },
    deleteAll: async () => void (await Promise.all([...files.keys()].map(databases.delete))),
  };
  return databases;
}
