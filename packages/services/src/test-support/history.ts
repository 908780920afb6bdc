import { createHistoryReader } from '@gloam/protocol/history';
import { readHistory } from '../history/feed.ts';
import { viewContextOf } from '../state/view-context.ts';

/** Reads an open wallet's history as a screen does, through JSON. Block N is at N seconds. */
export const historyReaderOf = wallet =>
  createHistoryReader({
    history: async ({ cursor }) => JSON.parse(JSON.stringify(await readHistory(wallet, cursor))),
    blockTimes: async ({ heights }) => heights.map(height => ({ time: 1000 * height, isEstimate: true })),
    readNames: async () => viewContextOf(wallet.viewingKey, await wallet.records()).metadataOf,
  });
