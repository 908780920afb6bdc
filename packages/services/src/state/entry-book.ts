// The entry of each of a wallet's transactions. Wording one takes milliseconds, so the engine stores them as sync finds
// them. Any thread starts from what is stored, and words for itself only what is new or stale.
import type { ViewingKey } from '@gloam/crypto-wasm';

import { put, type StoredEntry, type Table, tables, type Version, type WalletDatabase } from '@gloam/storage';
import type { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { Mutex } from 'async-mutex';
import type { Records } from './records.ts';
import { openingsIn, wordingOf } from './wording.ts';

const PAGE_ENTRIES = 128;

export interface EntryBook {
  /** Words transactions, newest first, for about this long. An entry that has not changed stays the same object. */
  catchUp(budgetMs: number): Promise<{ entries: ReadonlyMap<string, StoredEntry>; isWhole: boolean }>;
  /** Only the engine calls this. */
  store(): Promise<void>;
  transaction(id: string): Promise<TransactionInfo | undefined>;
}

interface Contents {
  /** Up to where the table of transactions has been read. */
  version: Version;
  entries: Map<string, StoredEntry>;
  /** The ids on each page. An entry stays on its page when it is worded again. */
  pages: Set<string>[];
  unworded: Map<string, TransactionInfo>;
  openings: Map<string, string>;
  unstored: Set<string>;
  /** Whether `entriesUpTo` is behind. */
  isAhead: boolean;
}

async function load(database: WalletDatabase): Promise<Contents> {
  const { version, tables: found } = await database.changesSince(undefined, [tables.entries, tables.entriesUpTo]);
  const rowsOf = <T>(table: Table<T>): T[] => found.get(table.name)!.map(({ bytes }) => table.decode(bytes!));
  const contents: Contents = {
    version: rowsOf(tables.entriesUpTo)[0] ?? { ...version, revision: 0 },
    entries: new Map(),
    pages: [],
    unworded: new Map(),
    openings: new Map(),
    unstored: new Set(),
    isAhead: false,
  };
  for (const { index, items } of rowsOf(tables.entries)) {
    contents.pages[index] = new Set(items.map(({ id }) => id));
    for (const item of items) noteOpenings(contents, contents.entries.set(item.id, item).get(item.id)!.opens);
  }
  return contents;
}

function noteOpenings({ openings }: Contents, opens: StoredEntry['opens']): void {
  for (const id in opens) openings.set(id, opens[id]!);
}

export function createEntryBook(database: WalletDatabase, key: ViewingKey, records: () => Promise<Records>): EntryBook {
  const mutex = new Mutex();
  const transaction: EntryBook['transaction'] = id => database.get(tables.transactions, id);
  let held: Contents | undefined;

  async function readChanges(): Promise<Contents> {
    const contents = (held ??= await load(database));
    const changes = await database.changesSince(contents.version, [tables.transactions]);
    if (changes.version.generation !== contents.version.generation) {
      held = undefined;
      return readChanges();
    }
    contents.version = changes.version;
    for (const { id, bytes } of changes.tables.get(tables.transactions.name) ?? []) {
      const info = bytes && tables.transactions.decode(bytes);
      contents.isAhead = true;
      contents.unworded.delete(id);
      if (info && contents.entries.get(id)?.height === Number(info.height)) continue;
      if (contents.entries.delete(id)) contents.unstored.add(id);
      if (info) noteOpenings(contents, openingsIn(contents.unworded.set(id, info).get(id)!));
    }
    return contents;
  }

  async function catchUp(budgetMs: number): ReturnType<EntryBook['catchUp']> {
    const { entries, unworded, openings, unstored } = await readChanges();
    // Read in this order, the notes are never older than the transactions that spend them.
    const { word, isStale } = wordingOf(key, await records(), openings);
    const due = [
      ...Array.from(unworded, ([id, { height }]) => ({ id, height: Number(height) })),
      ...[...entries.values()].filter(isStale),
    ].sort((a, b) => a.height - b.height);

    const deadline = performance.now() + budgetMs;
    for (let next; performance.now() < deadline && (next = due.pop());) {
      const info = unworded.get(next.id) ?? (await transaction(next.id));
      if (info) entries.set(next.id, word(info));
      else entries.delete(next.id);
      unworded.delete(next.id);
      unstored.add(next.id);
    }
    return { entries, isWhole: due.length === 0 };
  }

  async function store(): Promise<void> {
    if (!held) return;
    const { version, entries, pages, unworded, unstored, isAhead } = held;
    const changed = new Set<number>();
    for (const id of unstored) {
      let index = pages.findIndex(page => page.has(id));
      if (index < 0) {
        if ((pages.at(-1)?.size ?? PAGE_ENTRIES) >= PAGE_ENTRIES) pages.push(new Set());
        pages[(index = pages.length - 1)]!.add(id);
      }
      changed.add(index);
    }
    const isWhole = isAhead && unworded.size === 0;
    const writes = [...changed].map(index =>
      put(tables.entries, { index, items: [...pages[index]!].flatMap(id => entries.get(id) ?? []) }),
    );
    if (isWhole) writes.push(put(tables.entriesUpTo, version));
    if (writes.length > 0) await database.commit(writes, { generation: version.generation });
    unstored.clear();
    if (isWhole) held.isAhead = false;
  }

  return {
    catchUp: budgetMs => mutex.runExclusive(() => catchUp(budgetMs)),
    store: () => mutex.runExclusive(store),
    transaction,
  };
}
