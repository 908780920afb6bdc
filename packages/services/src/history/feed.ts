// A wallet's whole history, for its own screens: its transactions, the notes that the chain made by itself, and outlines
// of the blocks whose transactions it lacks. A reader is sent only what has changed since it last asked.
import {
  entryOfNote,
  type HistoryUpdate,
  notesExplainedBy,
  outlinesOf,
  type PlainEntry,
  toPlain,
} from '@gloam/protocol/history';
import type { StoredEntry } from '@gloam/storage';
import { Mutex } from 'async-mutex';
import type { Records } from '../state/records.ts';
import { viewContextOf } from '../state/view-context.ts';
import type { OpenWallet } from '../state/wallet.ts';

/** How long a reader waits before it is given the entries so far. */
const BUDGET_MS = 400;

type Feed = (cursor: string | undefined) => Promise<HistoryUpdate>;

async function entriesOfNotes(
  wallet: OpenWallet,
  records: Records,
  stored: Iterable<StoredEntry>,
): Promise<PlainEntry[]> {
  const names = { metadataOf: viewContextOf(wallet.viewingKey, records).metadataOf, validator: () => undefined };
  const notes = [...records.notes.values()];
  const missing = new Set(records.missing.values());
  const minted = notes.flatMap(note => entryOfNote(note, names) ?? []);
  if (missing.size === 0) return minted.map(toPlain);

  // A block can have some of the wallet's transactions, and lack others.
  const partial = [...stored].filter(({ height }) => missing.has(BigInt(height)));
  const found = await Promise.all(partial.map(({ id }) => wallet.entries.transaction(id)));
  const explained = new Set(found.flatMap(info => notesExplainedBy(info?.transaction)));
  return [...minted, ...outlinesOf(notes, explained, missing, names)].map(toPlain);
}

function createFeed(wallet: OpenWallet): Feed {
  const id = crypto.randomUUID();
  const mutex = new Mutex();
  const sent = new Map<string, { serial: number; entry: PlainEntry | null }>();
  let serial = 0;
  let ofNotes: { from: Records; entries: PlainEntry[] } | undefined;

  async function update(cursor = ''): Promise<HistoryUpdate> {
    const { entries: stored, isWhole } = await wallet.entries.catchUp(BUDGET_MS);
    const records = await wallet.records();
    if (!ofNotes || (['notes', 'assets', 'missing'] as const).some(part => records[part] !== ofNotes!.from[part])) {
      const same = (entry: PlainEntry, before = sent.get(entry.key)?.entry): PlainEntry =>
        before && JSON.stringify(before) === JSON.stringify(entry) ? before : entry;
      const entries = await entriesOfNotes(wallet, records, stored.values());
      ofNotes = { from: records, entries: entries.map(entry => same(entry)) };
    }

    const all = [...Array.from(stored.values(), ({ entry }) => entry ?? []).flat(), ...ofNotes.entries];
    const present = new Map(all.map(entry => [entry.key, entry]));
    serial++;
    for (const key of new Set([...sent.keys(), ...present.keys()])) {
      const entry = present.get(key) ?? null;
      if (sent.get(key)?.entry !== entry) sent.set(key, { serial, entry });
    }

    const isFresh = !cursor.startsWith(id);
    const since = isFresh ? 0 : Number(cursor.slice(id.length));
    const entries = [...sent].filter(([, each]) => each.serial > since);
    return {
      cursor: id + serial,
      isFresh,
      isPartial: !isWhole,
      entries: entries.map(([key, { entry }]) => [key, entry]),
    };
  }
  return cursor => mutex.runExclusive(() => update(cursor));
}

const feeds = new WeakMap<OpenWallet, Feed>();

export function readHistory(wallet: OpenWallet, cursor?: string): Promise<HistoryUpdate> {
  if (!feeds.has(wallet)) feeds.set(wallet, createFeed(wallet));
  return feeds.get(wallet)!(cursor);
}
