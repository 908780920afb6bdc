import { GloamError, logError } from '@gloam/protocol';
import { Mutex } from 'async-mutex';
import * as v from 'valibot';
import { payments } from './payment-table.ts';
import { createRowCipher, type Entry } from './row-cipher.ts';
import { ONLY, type Table, type Write } from './table.ts';
import { type Databases, Head, newHead, type RowReader } from './stores.ts';
import { birthday, trustedSet } from './tables.ts';

/** Identifies one commit of a database. */
export type Version = Pick<Head, 'generation' | 'revision'>;

/** The tables that a scan cannot fill, and that are therefore kept when a damaged database is rebuilt. */
const NOT_ON_CHAIN = [payments, trustedSet, birthday];

/** The records that were written after some version, by table name. */
export interface Changes {
  version: Version;
  tables: Map<string, Entry[]>;
}

interface CommitOptions {
  /** The generation that the writes are based on. If the database has been reset since, they are refused. */
  generation?: string;
  /** Whether to wait until the writes would survive a loss of power. */
  flush?: boolean;
}

/**
 * One wallet's data on one chain. Any number of threads may hold it open. Whichever finds it damaged empties it, which
 * begins a new generation for sync to fill from the chain, and fails with `DamagedDatabase`.
 */
export interface WalletDatabase {
  get<T>(table: Table<T>, id?: string): Promise<T | undefined>;
  /** Every record of the table, oldest write first. */
  all<T>(table: Table<T>): Promise<T[]>;
  /** Applies every write or none. Commits on one handle land in the order of the calls. */
  commit(writes: readonly Write[], options?: CommitOptions): Promise<void>;
  /**
   * A consistent view of all that has changed in these tables. If `version` is absent or from another generation, it
   * returns every record.
   */
  changesSince(version: Version | undefined, tables: readonly { name: string }[]): Promise<Changes>;
  generation(): Promise<string>;
  /** Begins a new generation in one write, with only the payments and the validators that are trusted. */
  forgetChain(): Promise<void>;
  /**
   * Calls back after each commit by any thread, and when the generation may have changed. Returns a function that stops
   * the calls.
   */
  onCommit(listener: () => void): () => void;
  close(): void;
}

export class DamagedDatabase extends GloamError {
  constructor() {
    super(
      'unavailable',
      "This wallet's database was damaged, so Gloam is rebuilding it from the chain. The funds are not affected.",
    );
  }
}

/** Chromium keeps a large row in a file of its own, and throws this error when the file is gone. */
const isUnreadable = (error: unknown): boolean => error instanceof DOMException && error.name === 'NotReadableError';

const headIn = (rows: RowReader): Promise<Head | undefined> =>
  rows.head().then(head => (v.is(Head, head) ? head : undefined));

/** Deletes all that is stored for this wallet and chain. Close it in every thread first, or it is created again. */
export const deleteWalletDatabase = (databases: Databases, key: Uint8Array, chainId: string): Promise<void> =>
  databases.delete(createRowCipher(key, chainId).name);

/** Opens or creates the database that `key` (32 bytes, one for each wallet) and the chain select. */
export async function openWalletDatabase(
  databases: Databases,
  key: Uint8Array,
  chainId: string,
): Promise<WalletDatabase> {
  const { name, blind, sealRow, openRow } = createRowCipher(key, chainId);
  const listeners = new Set<() => void>();
  const file = await databases.open(name, () => listeners.forEach(listener => listener()));
  const commits = new Mutex();

  /**
   * Empties the database except for the intact rows of `keptTables`. Does nothing if another thread has just reset it.
   */
  async function reset(old: Head | undefined, keptTables: readonly { name: string }[]): Promise<void> {
    const names = keptTables.map(table => blind(table.name));
    function onUnreadable(error: unknown): undefined {
      // Any other failure may pass, and is no reason to forget payments that may still land.
      if (!isUnreadable(error)) throw error;
      logError('Could not read a table that a database reset should keep, so it is dropped', error);
    }
    const before = await Promise.all(
      names.map(table => file.read(rows => rows.rowsAfter(table, 0)).catch(onUnreadable)),
    );
    const damagedKeys = new Set<string>();
    for (const row of before.flat()) if (row && !(await openRow(row))) damagedKeys.add(row.key);

    await file.write(
      async rows => {
        const head = await headIn(rows);
        if (head && head.generation !== old?.generation) return;
        const found = await Promise.all(names.filter((_, at) => before[at]).map(table => rows.rowsAfter(table, 0)));
        const next = newHead();
        await rows.clearRows();
        for (const row of found.flat().filter(({ key }) => !damagedKeys.has(key))) {
          next.counts[row.table] = (next.counts[row.table] ?? 0) + 1;
          await rows.put({ ...row, revision: next.revision });
        }
        await rows.putHead(next);
      },
      { flush: true },
    );
  }

  /** Runs a read. `work` returns undefined if it finds damage, and the database is then reset. */
  async function read<T>(work: (rows: RowReader, head: Head) => Promise<T | undefined>): Promise<T> {
    let head: Head | undefined;
    let cause: unknown;
    try {
      const result = await file.read(async rows => {
        head = await headIn(rows);
        if (!head) return undefined;
        return work(rows, head);
      });
      if (result !== undefined) return result;
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      cause = error;
    }
    await reset(head, NOT_ON_CHAIN);
    const damaged = new DamagedDatabase();
    logError("A wallet's database was damaged, and was emptied for sync to rebuild", cause ?? damaged);
    throw damaged;
  }

  async function write(writes: readonly Write[], { generation, flush }: CommitOptions): Promise<void> {
    const sealedWrites = await Promise.all(writes.map(sealRow));
    // If a record is written twice, the last write wins.
    const byKey = new Map(sealedWrites.map(row => [row.key, row]));
    const sealed = [...byKey.values()];
    await file.write(
      async rows => {
        const [head, ...exists] = await Promise.all([headIn(rows), ...sealed.map(({ key }) => rows.has(key))]);
        if (!head || (generation ?? head.generation) !== head.generation) throw new DamagedDatabase();
        head.revision++;
        const { revision } = head;
        for (const [at, { table }] of sealed.entries())
          if (!exists[at]) head.counts[table] = (head.counts[table] ?? 0) + 1;
        await Promise.all([...sealed.map(row => rows.put({ ...row, revision })), rows.putHead(head)]);
      },
      { flush },
    );
  }

  const changesSince: WalletDatabase['changesSince'] = (since, tables) =>
    read(async (rows, { generation, revision, counts }) => {
      const after = since?.generation === generation ? since.revision : 0;
      const changes: Changes = { version: { generation, revision }, tables: new Map() };
      if (after === revision) return changes;
      const found = await Promise.all(tables.map(table => rows.rowsAfter(blind(table.name), after)));
      for (const [at, { name }] of tables.entries()) {
        const entries = await Promise.all(found[at]!.map(openRow));
        const isComplete = after > 0 || entries.length === (counts[blind(name)] ?? 0);
        if (!isComplete || !entries.every(entry => entry !== undefined)) return undefined;
        changes.tables.set(name, entries);
      }
      return changes;
    });

  return {
    async get(table, id = ONLY) {
      const { bytes } = await read<Partial<Entry>>(async (rows, { counts }) => {
        const row = await rows.row(blind(table.name, id));
        if (row) return openRow(row);
        // The row of a single-record table is missing although the head counts it, which is damage.
        if (id === ONLY && counts[blind(table.name)]) return undefined;
        return {};
      });
      return bytes && table.decode(bytes);
    },
    async all(table) {
      const { tables } = await changesSince(undefined, [table]);
      return (tables.get(table.name) ?? []).flatMap(({ bytes }) => (bytes ? [table.decode(bytes)] : []));
    },
    commit: (writes, options = {}) => commits.runExclusive(() => write(writes, options)),
    changesSince,
    generation: () => read((_rows, head) => Promise.resolve(head.generation)),
    forgetChain: () => commits.runExclusive(async () => reset(await file.read(headIn), [payments, trustedSet])),
    onCommit(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    close: () => file.close(),
  };
}
