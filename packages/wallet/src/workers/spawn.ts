import type { Spawn } from './pool.ts';
import type { ReplyMessage } from './tasks.ts';

const START_TIMEOUT_MS = 30_000;

/** Starts a worker in a browser. */
export const spawnWorker: Spawn = ({ onReply, onDeath }) => {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module', name: 'pool' });
  // A browser says nothing when a worker ends. So each names a lock that it holds for life, and getting it is the news.
  const starting = setTimeout(onDeath, START_TIMEOUT_MS);
  worker.onmessage = ({ data }: MessageEvent<ReplyMessage | string>) => {
    if (typeof data !== 'string') return onReply(data);
    clearTimeout(starting);
    void navigator.locks.request(data, onDeath);
  };
  worker.onerror = event => {
    // Left alone, the error would go on to be reported as this thread's own.
    event.preventDefault();
    onDeath();
  };
  worker.onmessageerror = onDeath;
  return worker;
};
