// A screen's copy of a wallet's history. It is read once, and from then on only what has changed.
import type { MetadataLookup } from '../assets.ts';
import type { BlockTime } from '../block-times.ts';
import { netOf } from '../values.ts';
import type { Entry } from './entry.ts';
import { entryReviver, type HistoryUpdate } from './plain-entry.ts';

export interface HistorySource {
  history(request: { cursor?: string }): Promise<HistoryUpdate>;
  blockTimes(request: { heights: number[] }): Promise<(BlockTime | null)[]>;
  readNames(): Promise<MetadataLookup>;
}

/** Gives every entry, newest first. `onProgress` hears of those so far, if the rest take a while. */
export type HistoryReader = (onProgress?: (entries: Entry[]) => void) => Promise<Entry[]>;

/** A swap's entry is made anew for each claim, so it is kept, or its row would be measured and searched again. */
const joined = new WeakMap<Entry, { from: Entry; entry: Entry }>();

function withClaimsJoined(entries: ReadonlyMap<string, Entry>): Entry[] {
  const result = new Map(entries);
  for (const claim of entries.values()) {
    const swap = claim.claims === undefined ? undefined : result.get(claim.claims);
    if (!swap) continue;
    if (joined.get(claim)?.from !== swap) {
      const changes = netOf([...swap.changes, ...claim.changes], ({ account }) => account);
      joined.set(claim, { from: swap, entry: { ...swap, changes, claimId: claim.transactionId } });
    }
    result.set(swap.key, joined.get(claim)!.entry).delete(claim.key);
  }
  return [...result.values()];
}

export function createHistoryReader(source: HistorySource): HistoryReader {
  const entries = new Map<string, Entry>();
  let newestFirst: Entry[] | undefined;
  let cursor: string | undefined;

  async function withTimes(): Promise<Entry[]> {
    const untimed = [...entries.values()].filter(({ time }) => !time);
    const heights = untimed.map(({ height }) => Number(height));
    const times = heights.length > 0 ? await source.blockTimes({ heights }) : [];
    for (const [at, entry] of untimed.entries()) {
      if (times[at] && entries.get(entry.key) === entry) entries.set(entry.key, { ...entry, time: times[at] });
    }
    if (times.some(Boolean)) newestFirst = undefined;
    newestFirst ??= withClaimsJoined(entries)
      .reverse()
      .sort((a, b) => Number(b.height - a.height));
    return newestFirst;
  }

  return async onProgress => {
    for (;;) {
      const update = await source.history({ cursor });
      if (update.isFresh || update.entries.length > 0) {
        const revive = entryReviver(await source.readNames());
        if (update.isFresh) entries.clear();
        for (const [key, entry] of update.entries) {
          if (entry) entries.set(key, revive(entry));
          else entries.delete(key);
        }
        newestFirst = undefined;
      }
      cursor = update.cursor;
      if (!update.isPartial) return withTimes();
      if (entries.size > 0) onProgress?.(await withTimes());
    }
  };
}
