import { GloamError } from '@gloam/protocol/errors';
import { deleteDB } from 'idb';
import {
  atomically,
  connect,
  type Connection,
  type Head,
  isHead,
  newHead,
  type Row,
  STORES,
  type Transaction,
  type Version,
} from './database-schema.ts';
import { createRowCipher, type Entry } from './row-cipher.ts';
import { ONLY, type Table, type Write } from './table.ts';
import { NOT_ON_CHAIN } from './tables.ts';

export type { Version };

/** What commits after some version did, by table name. */
export interface Changes {
  version: Version;
  tables: Map<string, Entry[]>;
}

interface CommitOptions {
  /** The generation that the writes follow from. If the database has started again since, they are refused. */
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
  /** A consistent view of all that has changed in these tables. With no version of this generation, that is all. */
  changesSince(version: Version | undefined, tables: readonly { name: string }[]): Promise<Changes>;
  generation(): Promise<string>;
  /** Calls back after each commit by any thread, and when the generation may have changed. Returns what stops it. */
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

/** Chromium keeps a large row in a file of its own, and says this when the file is gone. */
const isUnreadable = (error: unknown): boolean => error instanceof DOMException && error.name === 'NotReadableError';

/** Deletes all that is stored for this wallet and chain. Stop the engine first, or it makes the database anew. */
export const deleteWalletDatabase = (key: Uint8Array, chainId: string): Promise<void> =>
  deleteDB(createRowCipher(key, chainId).name);

/** Opens or creates the database that `key` (32 bytes, one for each wallet) and the chain select. */
export async function openWalletDatabase(key: Uint8Array, chainId: string): Promise<WalletDatabase> {
  const { name, blind, sealRow, openRow } = createRowCipher(key, chainId);
  const listeners = new Set<() => void>();
  const notify = (): void => listeners.forEach(listener => listener());

  let current: Promise<Connection> | undefined;
  let isClosed = false;
  /** The browser ends a connection when it finds its own files corrupt, so a lost one is made again. */
  function connection(): Promise<Connection> {
    if (isClosed) return Promise.reject(new GloamError('unavailable', 'Gloam closed the wallet. Try again.'));
    if (current) return current;
    const forget = (): void => void (current === made && (current = undefined));
    const made = connect(name, () => (forget(), notify()));
    made.catch(forget);
    return (current = made);
  }
  await connection();

  const otherThreads = new BroadcastChannel(name);
  otherThreads.onmessage = notify;
  function announce(): void {
    if (!isClosed) otherThreads.postMessage(null);
    notify();
  }

  const rowsOf = (transaction: Transaction<'readonly' | 'readwrite'>, table: string, after = 0): Promise<Row[]> =>
    transaction
      .objectStore('rows')
      .index('changes')
      .getAll(IDBKeyRange.bound([blind(table), after + 1], [blind(table), Infinity]));

  /** Empties the database, but for the sound rows that the chain cannot give back, unless another thread has. */
  async function startAgain(damaged: Head | undefined): Promise<void> {
    const db = await connection();
    const before = await Promise.all(
      NOT_ON_CHAIN.map(table => rowsOf(db.transaction(STORES), table.name).catch(() => undefined)),
    );
    const unsound = new Set<string>();
    for (const row of before.flat()) if (row && !(await openRow(row))) unsound.add(row.key);

    await atomically(db, 'strict', async transaction => {
      const [rows, meta] = [transaction.objectStore('rows'), transaction.objectStore('meta')];
      const head = await meta.get('head');
      if (isHead(head) && head.generation !== damaged?.generation) return;
      const readable = NOT_ON_CHAIN.filter((_, at) => before[at]);
      const found = await Promise.all(readable.map(table => rowsOf(transaction, table.name)));
      const kept = found.flat().filter(row => !unsound.has(row.key));
      const next = newHead();
      await rows.clear();
      for (const row of kept) {
        next.counts[row.table] = (next.counts[row.table] ?? 0) + 1;
        await rows.put({ ...row, revision: next.revision });
      }
      await meta.put(next, 'head');
    });
    announce();
  }

  /** Runs a read that gives undefined if it finds damage. */
  async function read<T>(work: (transaction: Transaction<'readonly'>, head: Head) => Promise<T | undefined>) {
    const transaction = (await connection()).transaction(STORES);
    transaction.done.catch(() => undefined);
    const stored = await transaction.objectStore('meta').get('head');
    const head = isHead(stored) ? stored : undefined;
    try {
      const result = head && (await work(transaction, head));
      if (result !== undefined) return result;
    } catch (error) {
      if (!isUnreadable(error)) throw error;
    }
    await startAgain(head);
    throw new DamagedDatabase();
  }

  async function write(writes: readonly Write[], { generation, flush }: CommitOptions): Promise<void> {
    const sealed = new Map((await Promise.all(writes.map(sealRow))).map(row => [row.key, row]));
    await atomically(await connection(), flush ? 'strict' : 'default', async transaction => {
      const [rows, meta] = [transaction.objectStore('rows'), transaction.objectStore('meta')];
      const [head, ...existing] = await Promise.all([meta.get('head'), ...[...sealed.keys()].map(k => rows.getKey(k))]);
      if (!isHead(head) || (generation ?? head.generation) !== head.generation) throw new DamagedDatabase();
      const revision = ++head.revision;
      // Each in a function of its own, so that a refusal leaves no other write's failure unheard.
      const puts = [...sealed.values()].map(async (row, at) => {
        if (existing[at] === undefined) head.counts[row.table] = (head.counts[row.table] ?? 0) + 1;
        await rows.put({ ...row, revision });
      });
      await Promise.all([...puts, (async () => meta.put(head, 'head'))()]);
    });
    announce();
  }

  const changesSince: WalletDatabase['changesSince'] = (since, tables) =>
    read(async (transaction, { generation, revision, counts }) => {
      const after = since?.generation === generation ? since.revision : 0;
      const changes: Changes = { version: { generation, revision }, tables: new Map() };
      if (after === revision) return changes;
      const found = await Promise.all(tables.map(table => rowsOf(transaction, table.name, after)));
      for (const [at, { name }] of tables.entries()) {
        const entries = await Promise.all(found[at]!.map(openRow));
        const isWhole = after > 0 || entries.length === (counts[blind(name)] ?? 0);
        if (!isWhole || !entries.every(entry => entry !== undefined)) return undefined;
        changes.tables.set(name, entries);
      }
      return changes;
    });

  let lastCommit: Promise<unknown> = Promise.resolve();
  return {
    async get(table, id = ONLY) {
      const { bytes } = await read<Partial<Entry>>(async (transaction, { counts }) => {
        const row = await transaction.objectStore('rows').get(blind(table.name, id));
        if (row) return openRow(row);
        return id === ONLY && counts[blind(table.name)] ? undefined : {};
      });
      return bytes && table.decode(bytes);
    },
    async all(table) {
      const { tables } = await changesSince(undefined, [table]);
      return (tables.get(table.name) ?? []).flatMap(({ bytes }) => (bytes ? [table.decode(bytes)] : []));
    },
    commit(writes, options = {}) {
      const committed = lastCommit.then(() => write(writes, options));
      lastCommit = committed.catch(() => undefined);
      return committed;
    },
    changesSince,
    generation: () => read((_transaction, head) => Promise.resolve(head.generation)),
    onCommit(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    close() {
      isClosed = true;
      otherThreads.close();
      current?.then(db => db.close()).catch(() => undefined);
    },
  };
}
