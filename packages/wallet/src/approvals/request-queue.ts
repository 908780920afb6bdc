import { GloamError, untilAborted } from '@gloam/protocol';
import { Mutex } from 'async-mutex';

export const MAX_WAITING_PER_SITE = 16;

/** Runs `task` once every earlier one has ended. A request that is cancelled while it waits leaves at once. */
export type RequestQueue = <T>(origin: string, signal: AbortSignal, task: () => Promise<T>) => Promise<T>;

export function createRequestQueue(): RequestQueue {
  const waiting = new Map<string, number>();
  const mutex = new Mutex();

  return async (origin, signal, task) => {
    const count = waiting.get(origin) ?? 0;
    if (count >= MAX_WAITING_PER_SITE) {
      throw new GloamError('resource_exhausted', `This site already has ${count} requests waiting for the user.`);
    }
    waiting.set(origin, count + 1);

    const turn = mutex.acquire();
    try {
      await untilAborted(turn, signal);
      return await task();
    } finally {
      const left = (waiting.get(origin) ?? 1) - 1;
      if (left > 0) waiting.set(origin, left);
      else waiting.delete(origin);
      void turn.then(release => release());
    }
  };
}
