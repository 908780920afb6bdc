// The history entry of each of a wallet's transactions. Decrypting a transaction takes milliseconds, so the engine stores
// the entries as sync finds them. Any thread starts from what is stored, and builds in memory only what is new or stale.
import type { ViewingKey } from '@gloam/crypto-wasm';
import type { PlainPosition } from '@gloam/protocol/history';
import {
  put,
  type StoredEntry,
  type Table,
  tables,
  type Version,
  type WalletDatabase,
  type Write,
} from '@gloam/storage';
import type { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { Mutex } from 'async-mutex';
import type { Records } from './records.ts';
import { buildEntry, type EntryContext, isStale, openingsIn } from './stored-entry.ts';

const ENTRIES_PER_PAGE = 128;

export interface EntryBook {
  /**
   * Builds the entries that are missing or stale, newest first, for about this long. An entry that has not changed stays
   * the same object.
   */
  catchUp(budgetMs: number): Promise<{ entries: ReadonlyMap<string, StoredEntry>; isComplete: boolean }>;
  /** Writes what `catchUp` has changed. Only the engine calls this. */
  store(): Promise<void>;
  transaction(id: string): Promise<TransactionInfo | undefined>;
}

/** Entries and transactions are keyed by the transaction's id. */
interface Contents {
  /** The table of transactions has been read up to this version. */
  version: Version;
  entries: Map<string, StoredEntry>;
  /** The ids on each page. An entry stays on its page when it is built again. */
  pages: Set<string>[];
  /** The transactions that have no entry yet. */
  pending: Map<string, TransactionInfo>;
  /** By the position's id. */
  openings: Map<string, PlainPosition>;
  /** The entries that were built or removed since the last write. */
  unstored: Set<string>;
  /** Whether the transactions have changed since the version in `entryFactsUpTo`. */
  isVersionUnstored: boolean;
}

function addOpenings(contents: Contents, openings: StoredEntry['openings'] = {}): void {
  for (const [id, position] of Object.entries(openings)) contents.openings.set(id, position);
}

async function load(database: WalletDatabase): Promise<Contents> {
  const stored = await database.changesSince(undefined, [tables.entryFacts, tables.entryFactsUpTo]);
  const rowsOf = <T>(table: Table<T>): T[] => stored.tables.get(table.name)!.map(({ bytes }) => table.decode(bytes!));
  const contents: Contents = {
    version: rowsOf(tables.entryFactsUpTo)[0] ?? { ...stored.version, revision: 0 },
    entries: new Map(),
    pages: [],
    pending: new Map(),
    openings: new Map(),
    unstored: new Set(),
    isVersionUnstored: false,
  };
  for (const { index, items } of rowsOf(tables.entryFacts)) {
    contents.pages[index] = new Set(items.map(({ id }) => id));
    for (const item of items) {
      contents.entries.set(item.id, item);
      addOpenings(contents, item.openings);
    }
  }
  return contents;
}

/** Takes in a transaction that sync has stored, or has removed if `info` is undefined. */
function applyChange(contents: Contents, id: string, info: TransactionInfo | undefined): void {
  contents.isVersionUnstored = true;
  contents.pending.delete(id);
  const entry = contents.entries.get(id);
  if (info && entry?.height === Number(info.height)) return;
  if (entry) {
    contents.entries.delete(id);
    contents.unstored.add(id);
  }
  if (info) {
    contents.pending.set(id, info);
    addOpenings(contents, openingsIn(info));
  }
}

/** Gives the index of the page that holds this id. A new id goes on the last page, or on a new one if that is full. */
function assignPage(pages: Set<string>[], id: string): number {
  const index = pages.findIndex(page => page.has(id));
  if (index >= 0) return index;
  const last = pages.at(-1);
  if (last && last.size < ENTRIES_PER_PAGE) last.add(id);
  else pages.push(new Set([id]));
  return pages.length - 1;
}

/**
 * Discards the sentences that earlier releases stored. Those releases can still open this database, and fail on a page
 * that was removed. So each page is emptied, and their progress is reset, which makes them build their entries again.
 */
async function clearLegacyEntries(database: WalletDatabase, generation: string): Promise<void> {
  const pages = (await database.all(tables.legacyEntries)).filter(({ items }) => items.length > 0);
  if (pages.length === 0) return;
  const writes = pages.map(({ index }) => put(tables.legacyEntries, { index, items: [] }));
  writes.push(put(tables.legacyEntriesUpTo, { generation, revision: 0 }));
  await database.commit(writes, { generation });
}

export function createEntryBook(database: WalletDatabase, key: ViewingKey, records: () => Promise<Records>): EntryBook {
  const mutex = new Mutex();
  const transaction: EntryBook['transaction'] = id => database.get(tables.transactions, id);
  let loaded: Contents | undefined;
  let hasClearedLegacyEntries = false;

  async function readChanges(): Promise<Contents> {
    loaded ??= await load(database);
    const changes = await database.changesSince(loaded.version, [tables.transactions]);
    if (changes.version.generation !== loaded.version.generation) {
      loaded = undefined;
      return readChanges();
    }
    loaded.version = changes.version;
    for (const { id, bytes } of changes.tables.get(tables.transactions.name) ?? []) {
      applyChange(loaded, id, bytes && tables.transactions.decode(bytes));
    }
    return loaded;
  }

  async function catchUp(budgetMs: number): ReturnType<EntryBook['catchUp']> {
    const { entries, pending, openings, unstored } = await readChanges();
    // The records are read after the transactions, so they have every note that those spend.
    const context: EntryContext = { key, records: await records(), openings };
    const oldestFirst = [
      ...Array.from(pending, ([id, { height }]) => ({ id, height: Number(height) })),
      ...[...entries.values()].filter(entry => isStale(entry, context)),
    ].sort((a, b) => a.height - b.height);

    const deadline = performance.now() + budgetMs;
    while (oldestFirst.length > 0 && performance.now() < deadline) {
      const { id } = oldestFirst.pop()!;
      const info = pending.get(id) ?? (await transaction(id));
      if (info) entries.set(id, buildEntry(info, context));
      else entries.delete(id);
      pending.delete(id);
      unstored.add(id);
    }
    return { entries, isComplete: oldestFirst.length === 0 };
  }

  async function store(): Promise<void> {
    if (!loaded) return;
    const { version, entries, pages, pending, unstored } = loaded;
    if (!hasClearedLegacyEntries) {
      await clearLegacyEntries(database, version.generation);
      hasClearedLegacyEntries = true;
    }

    const changedPages = new Set(Array.from(unstored, id => assignPage(pages, id)));
    const writes: Write[] = [];
    for (const index of changedPages) {
      const items = [...pages[index]!].flatMap(id => entries.get(id) ?? []);
      writes.push(put(tables.entryFacts, { index, items }));
    }
    const storesVersion = loaded.isVersionUnstored && pending.size === 0;
    if (storesVersion) writes.push(put(tables.entryFactsUpTo, version));
    if (writes.length > 0) await database.commit(writes, { generation: version.generation });
    unstored.clear();
    if (storesVersion) loaded.isVersionUnstored = false;
  }

  return {
    catchUp: budgetMs => mutex.runExclusive(() => catchUp(budgetMs)),
    store: () => mutex.runExclusive(store),
    transaction,
  };
}
