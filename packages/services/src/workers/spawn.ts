import type { Spawn } from './pool.ts';
import type { ReplyMessage } from './tasks.ts';

/** Starts a worker in a browser. */
export const spawnWorker: Spawn = ({ onReply, onDeath }) => {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module', name: 'pool' });
  worker.onmessage = ({ data }: MessageEvent<ReplyMessage>) => onReply(data);
  worker.onerror = event => {
    // Left alone, the error would go on to be reported as this thread's own.
    event.preventDefault();
    onDeath();
  };
  worker.onmessageerror = onDeath;
  return worker;
};
