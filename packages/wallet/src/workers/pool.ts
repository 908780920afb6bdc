// The one pool of workers, for scanning and proving alike.
import { GloamError, logEvent } from '@gloam/protocol';
import type { ReplyMessage, TaskInput, TaskMessage, TaskName, TaskOutput } from './tasks.ts';

export interface PoolWorker {
  postMessage(task: TaskMessage): void;
  terminate(): unknown;
}

export type Spawn = (events: { onReply: (reply: ReplyMessage) => void; onDeath: () => void }) => PoolWorker;

export interface PoolOptions {
  /** The most workers at once. */
  readonly size: number;
  readonly spawn: Spawn;
  /** How long a worker with nothing to do is kept warm. Ending it frees its memory, and the secrets in it. */
  readonly idleMs?: number;
}

export interface Pool {
  readonly size: number;
  /**
   * Runs a task on a worker, the highest `rank` first. The default rank is the highest. The input is copied. An abort
   * rejects with its reason, and stops the work at once.
   */
  readonly run: <Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    options?: { signal?: AbortSignal; rank?: number },
  ) => Promise<TaskOutput<Name>>;
  /** Ends every worker, and fails every task, now and later. */
  readonly close: () => void;
}

interface QueuedTask {
  readonly task: TaskMessage;
  readonly resolve: (output: unknown) => void;
  readonly reject: (error: unknown) => void;
  readonly rank: number;
  attempts: number;
}

interface Slot {
  readonly worker: PoolWorker;
  job?: QueuedTask;

  /** When its last proof task ended. */
  provedAt?: number;
  idleTimer?: ReturnType<typeof setTimeout>;
}

/** A task that kills two workers would kill a third. */
const MAX_ATTEMPTS = 2;

/**
 * A worker that has proved holds up to a hundred megabytes, and a new block may bring a scan every few seconds. So once a
 * worker has proved, only proving keeps it alive.
 */
const IDLE_MS = 30_000;

const isScan = ({ task }: QueuedTask): boolean => task.name === 'trialDecrypt';

/** Each worker that proves holds about a hundred megabytes. */
export const poolSizeFor = (cores: number): number => Math.min(cores, 8);

export function createPool({ size, spawn, idleMs = IDLE_MS }: PoolOptions): Pool {
  if (!Number.isInteger(size) || size < 1) throw new RangeError(`A pool needs at least one worker, not ${size}.`);
  const slots = new Set<Slot>();
  // Someone is waiting for each proof, so proofs go ahead of scans.
  const queues = { proofs: new Set<QueuedTask>(), scans: new Set<QueuedTask>() };
  const queueOf = (job: QueuedTask): Set<QueuedTask> => (isScan(job) ? queues.scans : queues.proofs);
  const closedError = (): GloamError => new GloamError('canceled', 'The workers have been shut down.');
  let closed = false;

  function release(slot: Slot): void {
    clearTimeout(slot.idleTimer);
    slots.delete(slot);
    slot.worker.terminate();
  }

  function startWorker(): Slot {
    const slot: Slot = {
      worker: spawn({
        onReply(reply) {
          const { job } = slot;
          if (!job || !slots.has(slot)) return;
          slot.job = undefined;
          if ('error' in reply) job.reject(new GloamError('internal', reply.error));
          else job.resolve(reply.output);
          if (!isScan(job)) slot.provedAt = Date.now();
          const left = idleMs - (slot.provedAt === undefined ? 0 : Date.now() - slot.provedAt);
          if (left > 0) slot.idleTimer = setTimeout(() => release(slot), left);
          else release(slot);
          dispatch();
        },
        onDeath() {
          if (!slots.has(slot)) return;
          logEvent('A worker stopped unexpectedly');
          release(slot);
          const { job } = slot;
          if (job && job.attempts < MAX_ATTEMPTS) queueOf(job).add(job);
          else
            job?.reject(new GloamError('unavailable', 'A worker keeps stopping. The computer may be short of memory.'));
          dispatch();
        },
      }),
    };
    slots.add(slot);
    return slot;
  }

  function dispatch(): void {
    for (const queue of [queues.proofs, queues.scans]) {
      for (const job of [...queue].sort((a, b) => b.rank - a.rank)) {
        const idle = [...slots].filter(slot => !slot.job);
        if (idle.length === 0 && slots.size >= size) return;

        queue.delete(job);
        job.attempts++;
        try {
          const slot = idle[0] ?? startWorker();
          slot.worker.postMessage(job.task);
          clearTimeout(slot.idleTimer);
          slot.job = job;
        } catch (cause) {
          job.reject(new GloamError('internal', `A worker could not be given its task: ${String(cause)}`, { cause }));
        }
      }
    }
  }

  function cancel(job: QueuedTask, reason: unknown): void {
    queueOf(job).delete(job);
    // WebAssembly cannot be interrupted, so the worker goes with its task.
    for (const slot of slots) if (slot.job === job) release(slot);
    job.reject(reason);
    // Other tasks may share the signal, and must be cancelled before the next one is started.
    queueMicrotask(dispatch);
  }

  return {
    size,
    async run(name, input, { signal, rank = Number.MAX_VALUE } = {}) {
      signal?.throwIfAborted();
      if (closed) throw closedError();
      let onAbort = (): void => undefined;
      try {
        return await new Promise<never>((resolve, reject) => {
          const job: QueuedTask = {
            task: { name, input } as TaskMessage,
            resolve: resolve as QueuedTask['resolve'],
            reject,
            rank,
            attempts: 0,
          };
          onAbort = () => cancel(job, signal?.reason);
          signal?.addEventListener('abort', onAbort);
          queueOf(job).add(job);
          dispatch();
        });
      } finally {
        signal?.removeEventListener('abort', onAbort);
      }
    },
    close() {
      closed = true;
      const jobs = [...queues.proofs, ...queues.scans, ...[...slots].flatMap(slot => slot.job ?? [])];
      for (const job of jobs) cancel(job, closedError());
      slots.forEach(release);
    },
  };
}
