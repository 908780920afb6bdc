// Requests that balances do not depend on. They run beside sync, and one that the node fails is tried again later.

import { backoff } from '@gloam/protocol';
import type { Connection } from './context.ts';

/** Says whether it got all that it wanted. */
type Task = () => Promise<boolean>;

export interface RetryQueue {
  /** Does nothing if a task with this key is still open. */
  add(key: string, task: Task): void;
  /** Starts again those that failed and have waited long enough. */
  retry(): void;
  /** Resolves once each task has had its first try, or the node has failed one. */
  tried(): Promise<void>;
}

interface Entry {
  key: string;
  task: Task;
  failures: number;
  due: number;
}

/** Enough to keep up with a rate limit over a slow line. */
const CONCURRENCY = 8;
const LONGEST_WAIT_MS = 3_600_000;

/** Works through the items in order, a few at once. After a failure it starts no more, and throws once the rest have ended. */
export async function inParallel<T>(items: readonly T[], work: (item: T) => Promise<unknown>): Promise<void> {
  let next = 0;
  async function worker(): Promise<void> {
    try {
      while (next < items.length) await work(items[next++]!);
    } finally {
      next = items.length;
    }
  }
  const workers = Array.from({ length: CONCURRENCY }, worker);
  await Promise.allSettled(workers);
  await Promise.all(workers);
}

/** `onError` gets what a task throws, unless the session has ended and so cancelled the task. */
export function createRetryQueue(
  { timing, signal }: Pick<Connection, 'timing' | 'signal'>,
  onError: (error: unknown) => void,
): RetryQueue {
  const open = new Set<string>();
  const untried = new Set<Entry>();
  const queue: Entry[] = [];
  const waiting = new Set<Entry>();
  const listeners: (() => void)[] = [];
  let running = 0;

  function postpone(entry: Entry): void {
    entry.due =
      performance.now() +
      (entry.failures++ && backoff({ first: timing.pollMs, longest: LONGEST_WAIT_MS }, entry.failures - 1));
    waiting.add(entry);
  }

  async function run(entry: Entry): Promise<void> {
    running++;
    try {
      if (await entry.task()) open.delete(entry.key);
      else postpone(entry);
    } catch (error) {
      if (!signal.aborted) onError(error);
      // The others would most likely fail too, each after its own timeout.
      [...queue.splice(0), entry].forEach(postpone);
      untried.clear();
    }
    untried.delete(entry);
    running--;
    pump();
  }

  function pump(): void {
    while (running < CONCURRENCY && queue.length) void run(queue.shift()!);
    if (!untried.size) for (const listener of listeners.splice(0)) listener();
  }

  return {
    add(key, task) {
      if (open.has(key)) return;
      const entry = { key, task, failures: 0, due: 0 };
      open.add(key);
      untried.add(entry);
      queue.push(entry);
      queueMicrotask(pump);
    },
    retry() {
      for (const entry of waiting) if (entry.due <= performance.now() && waiting.delete(entry)) queue.push(entry);
      pump();
    },
    tried: () => new Promise(resolve => (untried.size ? listeners.push(resolve) : resolve())),
  };
}
