// Runs the jobs of one sync session. The first failure ends the session, which cancels every other job.
import { sleep } from '@gloam/protocol';

export type Job = () => Promise<unknown>;

/** Resolves with the number of milliseconds to wait before its next run. */
export type RepeatingJob = () => Promise<number>;

export interface Scheduler {
  /** Aborts when the session ends. Its reason is the first failure. */
  signal: AbortSignal;
  /** Resolves when the session ends. It does not wait for jobs, since a scan or a request may never finish. */
  ended: Promise<void>;
  /** Ends the session synchronously. */
  fail: (error: unknown) => void;
  /** Runs a job once, starting now. Resolves when the job has finished or failed, and never rejects. */
  start(job: Job): Promise<void>;
  /** Runs a job now, and again after each wait that it asks for. */
  repeat(job: RepeatingJob): void;
  /** Waits, runs the jobs one after another, and repeats. The next wait begins when the last job has finished. */
  repeatInOrder(waitMs: number, jobs: Job[]): void;
}

/** The session also ends when `parent` aborts. Throws if it already has. */
export function createScheduler(parent: AbortSignal): Scheduler {
  parent.throwIfAborted();
  const session = new AbortController();
  const { signal } = session;
  const ended = new Promise<void>(resolve => signal.addEventListener('abort', () => resolve()));
  const onParentAbort = (): void => fail(parent.reason);
  parent.addEventListener('abort', onParentAbort);

  function fail(error: unknown): void {
    parent.removeEventListener('abort', onParentAbort);
    session.abort(error);
  }

  async function start(job: Job): Promise<void> {
    if (signal.aborted) return;
    try {
      await job();
    } catch (error) {
      fail(error);
    }
  }

  function repeat(job: RepeatingJob): void {
    void start(async () => {
      for (;;) {
        const waitMs = await job();
        await sleep(waitMs, signal);
      }
    });
  }

  function repeatInOrder(waitMs: number, jobs: Job[]): void {
    void start(async () => {
      for (;;) {
        await sleep(waitMs, signal);
        for (const job of jobs) await start(job);
      }
    });
  }

  return { signal, ended, fail, start, repeat, repeatInOrder };
}
