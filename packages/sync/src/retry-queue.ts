// Requests that balances do not depend on. They run beside sync, and one that the node fails is tried again later.

import { backoff } from '@gloam/protocol';
import type { Connection } from './context.ts';

/** Resolves with false if it is incomplete and should be retried. */
type Task = () => Promise<boolean>;

export interface RetryQueue {
  /** Does nothing if a task with this key is still open. */
  add(key: string, task: Task): void;
  /** Restarts the failed tasks whose backoff has passed. */
  retry(): void;
  /** Resolves once every task has been attempted, or as soon as one has thrown. */
  tried(): Promise<void>;
}

interface Entry {
  key: string;
  task: Task;
  failures: number;
  due: number;
}

/** Enough requests in flight to use all of a node's rate limit over a slow connection. */
const CONCURRENCY = 8;
const LONGEST_WAIT_MS = 3_600_000;

/** Works through the items in order, a few at once. After a failure it starts no more, and throws once the rest have ended. */
export async function inParallel<T>(items: readonly T[], work: (item: T) => Promise<unknown>): Promise<void> {
  let next = 0;
  async function worker(): Promise<void> {
    try {
      while (next < items.length) {
        const item = items[next]!;
        next++;
        await work(item);
      }
    } finally {
      next = items.length;
    }
  }
  const workers = Array.from({ length: CONCURRENCY }, worker);
  // Waits for every worker, and only then throws the first failure.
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
    // After its first failure a task is due at once, so it runs at the next `retry`.
    const waitMs =
      entry.failures === 0 ? 0 : backoff({ first: timing.pollMs, longest: LONGEST_WAIT_MS }, entry.failures);
    entry.failures++;
    entry.due = performance.now() + waitMs;
    waiting.add(entry);
  }

  async function run(entry: Entry): Promise<void> {
    running++;
    try {
      if (await entry.task()) open.delete(entry.key);
      else postpone(entry);
    } catch (error) {
      if (!signal.aborted) onError(error);
      // The queued tasks are postponed too. They would most likely fail as well, each after its own timeout.
      for (const queued of queue.splice(0)) postpone(queued);
      postpone(entry);
      untried.clear();
    }
    untried.delete(entry);
    running--;
    pump();
  }

  function pump(): void {
    while (running < CONCURRENCY && queue.length) void run(queue.shift()!);
    if (untried.size > 0) return;
    for (const listener of listeners.splice(0)) listener();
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
      for (const entry of waiting) {
        if (entry.due > performance.now()) continue;
        waiting.delete(entry);
        queue.push(entry);
      }
      pump();
    },
    tried() {
      if (untried.size === 0) return Promise.resolve();
      return new Promise(resolve => listeners.push(resolve));
    },
  };
}
