// Starts a pool's workers in a browser.
import type { Spawn } from './pool.ts';
import type { ReplyMessage } from './tasks.ts';

const START_TIMEOUT_MS = 30_000;

function newWorker(onError: () => void): Worker {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module', name: 'pool' });
  worker.onerror = event => {
    // Left alone, the error would go on to be reported as this thread's own.
    event.preventDefault();
    onError();
  };
  return worker;
}

/**
 * A browser fires no event when a worker ends. So each worker sends the name of a Web Lock that it holds for life, and
 * acquiring that lock means that it has died.
 */
function listenTo(worker: Worker | MessagePort, { onReply, onDeath }: Parameters<Spawn>[0]): void {
  const starting = setTimeout(onDeath, START_TIMEOUT_MS);
  worker.onmessage = ({ data }: MessageEvent<ReplyMessage | string>) => {
    if (typeof data !== 'string') return onReply(data);
    clearTimeout(starting);
    void navigator.locks.request(data, onDeath);
  };
  worker.onmessageerror = onDeath;
}

export const spawnWorker: Spawn = events => {
  const worker = newWorker(events.onDeath);
  listenTo(worker, events);
  return worker;
};

/**
 * For a thread that must not start workers itself. `askPage` sends the two ports to `hostWorker`, which runs on a page.
 */
export const spawnOnPage =
  (askPage: (ports: MessagePort[]) => void): Spawn =>
  events => {
    const tasks = new MessageChannel();
    const life = new MessageChannel();
    askPage([tasks.port2, life.port2]);
    listenTo(tasks.port1, events);
    life.port1.onmessage = events.onDeath;
    return {
      postMessage: task => tasks.port1.postMessage(task),
      terminate: () => {
        life.port1.postMessage(null);
        life.port1.close();
        tasks.port1.close();
      },
    };
  };

/** The worker runs until its pool ends it, or the signal aborts. Its tasks do not pass through this page. */
export function hostWorker([tasks, life]: readonly MessagePort[], signal: AbortSignal): void {
  const worker = newWorker(() => life!.postMessage(null));
  function end(): void {
    signal.removeEventListener('abort', end);
    worker.terminate();
    life!.close();
  }
  worker.postMessage(null, [tasks!]);
  life!.onmessage = end;
  signal.addEventListener('abort', end);
}
