// Samples the times of blocks. The heights that it asks for depend only on the chain, and never on the wallet's notes.
import { malformed } from '@gloam/node';
import { CHECKS, heightToCheck, logFailure, split, type TimeSample } from '@gloam/protocol';
import { tables } from '@gloam/storage';
import { Mutex } from 'async-mutex';
import { callOptions, type Connection, type Context } from './context.ts';
import { loadPagedList } from './paged-list.ts';
import { createRetryQueue, inParallel, type RetryQueue } from './retry-queue.ts';
import { type ScanState, stage } from './scan-state.ts';

export type FetchTime = (height: number) => Promise<number>;

export interface BlockTimes {
  /** Samples the blocks from `first` to `last`, where catching up ended. Resolves after the first attempt. */
  cover(first: number, last: number): Promise<void>;
  /**
   * For each block at the tip that has anyone's notes or nullifiers. `previous` is the last such block, or where
   * catching up ended. Resolves after the first attempt.
   */
  sampleNow(height: number, previous: number, isOurs: boolean): Promise<void>;
  stage(): void;
  retry: RetryQueue['retry'];
}

const CACHE_SIZE = 1024;

/** Wallets that want the same height at about the same time share one request. */
export function createTimeFetcher(connection: Connection): FetchTime {
  const cache = new Map<number, Promise<number>>();
  async function fetchTime(height: number): Promise<number> {
    const { sct } = connection.node.at('history');
    const { timestamp } = await sct.timestampByHeight({ height: BigInt(height) }, callOptions(connection));
    const time = timestamp?.toDate().getTime() ?? NaN;
    if (Number.isNaN(time)) throw malformed('a block with no time');
    return time;
  }
  return height => {
    const cached = cache.get(height);
    if (cached) return cached;
    const response = fetchTime(height);
    cache.set(height, response);
    // The caller gets the error. This only keeps a failure out of the cache.
    response.catch(() => cache.delete(height));
    if (cache.size > CACHE_SIZE) {
      const [oldest] = cache.keys();
      cache.delete(oldest!);
    }
    return response;
  };
}

export async function openBlockTimes(context: Context, state: ScanState, fetchTime: FetchTime): Promise<BlockTimes> {
  const samples = await loadPagedList(context.database, tables.blockTimes, ([height]) => height);
  const onError = logFailure('Could not fetch the time of a block');
  const past = createRetryQueue(context, onError);
  const fresh = createRetryQueue(context, onError);
  const mutex = new Mutex();
  /**
   * The height of the last sample, if that is kept only to mark how far sampling has come. The next one replaces it.
   */
  let marker: number | undefined;

  async function check([before, after]: [TimeSample, TimeSample]): Promise<void> {
    const height = heightToCheck(before, after)!;
    const time = await fetchTime(height);
    if (time < before[1] || time > after[1]) throw malformed('block times that are out of order');
    for (const sample of split(before, after, height, time)) samples.put(sample);
  }

  async function refine(): Promise<boolean> {
    for (;;) {
      const all = samples.all();
      const pairs = all.slice(1).map((after, at): [TimeSample, TimeSample] => [all[at]!, after]);
      const uneven = pairs.filter(pair => heightToCheck(...pair) !== undefined);
      if (uneven.length === 0) return true;
      await inParallel(uneven.reverse(), check);
    }
  }

  async function sampleEndpoint(height: number): Promise<void> {
    if (height > 0 && !samples.get(height)) samples.put([height, await fetchTime(height), CHECKS]);
  }

  return {
    cover(first, last) {
      past.add('cover', async () => {
        for (const height of [Math.max(1, Math.min(first, last)), last])
          await mutex.runExclusive(() => sampleEndpoint(height));
        return refine();
      });
      return past.tried();
    },
    sampleNow(height, previous, isOurs) {
      async function sample(): Promise<boolean> {
        await sampleEndpoint(previous);
        // No block between the two has notes or nullifiers, so that stretch needs no more samples.
        samples.put([height, await fetchTime(height), 0]);
        if (marker === previous) samples.remove(previous);
        marker = isOurs || height === 1 ? undefined : height;
        return true;
      }
      fresh.add(String(height), () => mutex.runExclusive(sample));
      return fresh.tried();
    },
    stage: () => samples.takeWrites().forEach(write => stage(state, write)),
    retry() {
      past.retry();
      fresh.retry();
    },
  };
}
