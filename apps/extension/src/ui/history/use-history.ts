import { createHistoryReader, type Entry, type HistoryReader, type HistorySource } from '@gloam/protocol/history';
import { type QueryClient, useQueryClient, type UseQueryResult } from '@tanstack/react-query';
import { describeFill } from '../../news-text.ts';
import { command } from '../commands.ts';
import { readAssets } from '../data/assets.ts';
import { useRead } from '../data/read.ts';

const KEY = ['history'];

export interface History {
  entries: Entry[];
  /** Whether the first reading is still going on. */
  isPartial: boolean;
}

/**
 * Adds an entry for each limit order that has filled and is not collected yet. A fill is not a transaction of the
 * wallet's, so its block is unknown, and it is listed at the height at which the wallet noticed it.
 */
async function withFills(entries: Entry[]): Promise<Entry[]> {
  const { height, fills } = await command('fills', {});
  if (fills.length === 0) return entries;
  const [time] = await command('blockTimes', { heights: [height] });
  const noticed = fills.map((fill): Entry => ({
    key: fill.id,
    height: BigInt(height),
    time: time ?? undefined,
    isNoticed: true,
    kind: 'market',
    text: describeFill(fill),
    changes: [],
    fees: [],
    recipients: [],
  }));
  return [...noticed, ...entries].sort((a, b) => Number(b.height - a.height));
}

/** Keyed by the query cache, so that a reader is dropped with it on a lock or a switch of wallets. */
const readers = new WeakMap<QueryClient, HistoryReader>();

async function readHistory(reads: QueryClient, signal: AbortSignal): Promise<History> {
  const source: HistorySource = {
    history: request => command('history', request),
    blockTimes: request => command('blockTimes', request),
    readNames: async () => (await readAssets()).metadataOf,
  };
  // If the query was reset, as after a rescan or a change of the assets' names, the reader starts again too.
  if (reads.getQueryData(KEY) === undefined) readers.delete(reads);
  const read = readers.get(reads) ?? createHistoryReader(source);
  readers.set(reads, read);
  const entries = await read(entries => {
    signal.throwIfAborted();
    // A complete list that is on the screen is not replaced by a partial one.
    reads.setQueryData<History>(KEY, shown => (shown && !shown.isPartial ? shown : { entries, isPartial: true }));
  });
  return { entries: await withFills(entries), isPartial: false };
}

export function useHistory(): UseQueryResult<History> {
  const reads = useQueryClient();
  return useRead(KEY, signal => readHistory(reads, signal), { live: true });
}
