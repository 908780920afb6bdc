// Wallets' databases in LevelDB. Its log makes each write whole or absent, however the process ends.
import { createListeners, ifValid } from '@gloam/protocol';
import { type Databases, newHead, type RowFile, type RowReader, type SealedRow } from '@gloam/storage';
import { Mutex } from 'async-mutex';
import type { ClassicLevel, Snapshot } from 'classic-level';

export type Level = ClassicLevel<string, Buffer>;
type Operation = { type: 'put'; key: string; value: Buffer } | { type: 'del'; key: string };

export const under = (prefix: string): { gt: string; lt: string } => ({ gt: prefix, lt: `${prefix}\uffff` });

/**
 * A row is stored under its table and revision, so that a table's changes are one range. `place` maps its key to that
 * location.
 */
function keysOf(name: string) {
  const start = `database/${name}/`;
  const revisionAt = (table: string, revision: number) =>
    `${start}rows/${table}/${String(revision).padStart(16, '0')}/`;
  return {
    start,
    head: `${start}head`,
    table: (table: string) => `${start}rows/${table}/`,
    revisionAt,
    row: ({ table, revision, key }: SealedRow) => revisionAt(table, revision) + key,
    place: (key: string) => `${start}places/${key}`,
  };
}

function rowAt(place: string, sealed: Buffer): SealedRow {
  const [table = '', revision, key = ''] = place.split('/').slice(-3);
  return { table, revision: Number(revision), key, sealed: new Uint8Array(sealed) };
}

function readerOf(level: Level, name: string, options: { snapshot?: Snapshot }): RowReader {
  const keys = keysOf(name);
  return {
    async head() {
      const json = await level.get(keys.head, options);
      return ifValid(() => JSON.parse(String(json)) as unknown);
    },
    has: key => level.has(keys.place(key), options),
    async row(key) {
      const place = (await level.get(keys.place(key), options))?.toString();
      const sealed = place && (await level.get(place, options));
      return sealed ? rowAt(place, sealed) : undefined;
    },
    async rowsAfter(table, revision) {
      const range = { ...under(keys.table(table)), gt: keys.revisionAt(table, revision + 1), ...options };
      return (await level.iterator(range).all()).map(([place, sealed]) => rowAt(place, sealed));
    },
  };
}

export function levelDatabases(level: Level): Databases {
  const writes = new Mutex();
  const changed = createListeners<[name: string]>();
  const put = (key: string, value: string | Uint8Array): Operation => ({ type: 'put', key, value: Buffer.from(value) });
  const removalsUnder = async (prefix: string): Promise<Operation[]> =>
    (await level.keys(under(prefix)).all()).map(key => ({ type: 'del', key }));

  async function write(name: string, work: Parameters<RowFile['write']>[0], sync = false): Promise<void> {
    const keys = keysOf(name);
    const cleared = [] as Operation[];
    const rows = [] as SealedRow[];
    const head = [] as Operation[];
    await work({
      ...readerOf(level, name, {}),
      put: row => Promise.resolve(rows.push(row)),
      putHead: next => Promise.resolve(head.push(put(keys.head, JSON.stringify(next)))),
      clearRows: async () => (await removalsUnder(keys.start)).forEach(removal => cleared.push(removal)),
    });
    const old = await level.getMany(rows.map(({ key }) => keys.place(key)));
    const moved = old.flatMap((place): Operation[] => (place ? [{ type: 'del', key: place.toString() }] : []));
    const added = rows.flatMap(row => [put(keys.row(row), row.sealed), put(keys.place(row.key), keys.row(row))]);
    await level.batch([...cleared, ...moved, ...added, ...head], { sync });
  }

  const remove = (prefix: string): Promise<void> =>
    writes.runExclusive(async () => level.batch(await removalsUnder(prefix), { sync: true }));

  return {
    async open(name, onChange) {
      const { head } = keysOf(name);
      await writes.runExclusive(
        async () => (await level.has(head)) || level.batch([put(head, JSON.stringify(newHead()))]),
      );
      return {
        async read(work) {
          const snapshot = level.snapshot();
          return work(readerOf(level, name, { snapshot })).finally(() => snapshot.close());
        },
        write: (work, { flush }) => writes.runExclusive(() => write(name, work, flush)).then(() => changed.emit(name)),
        close: changed.add(written => {
          if (written === name) onChange();
        }),
      };
    },
    delete: name => remove(keysOf(name).start).then(() => changed.emit(name)),
    deleteAll: () => remove('database/'),
  };
}
