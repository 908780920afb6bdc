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

/** A fill is no transaction, and only the node knows its block. Once it is collected, that entry tells of it. */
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

/** Each lasts as long as the rest of what was read of its wallet. */
const readers = new WeakMap<QueryClient, HistoryReader>();

async function readHistory(reads: QueryClient, signal: AbortSignal): Promise<History> {
  const source: HistorySource = {
    history: request => command('history', request),
    blockTimes: request => command('blockTimes', request),
    readNames: async () => (await readAssets()).metadataOf,
  };
  // What was read is dropped when the assets' names change.
  const read = (reads.getQueryData(KEY) !== undefined && readers.get(reads)) || createHistoryReader(source);
  readers.set(reads, read);
  const entries = await read(entries => {
    signal.throwIfAborted();
    reads.setQueryData<History>(KEY, shown => (shown && !shown.isPartial ? shown : { entries, isPartial: true }));
  });
  return { entries: await withFills(entries), isPartial: false };
}

export function useHistory(): UseQueryResult<History> {
  const reads = useQueryClient();
  return useRead(KEY, signal => readHistory(reads, signal), { live: true });
}
