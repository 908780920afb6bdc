import { getEventListeners } from 'node:events';
import { sleep } from '@gloam/protocol';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { createScheduler } from './scheduler.ts';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => void vi.useRealTimers());

function setUp() {
  const parent = new AbortController();
  const began = performance.now();
  const runs = [];
  /** A job that records when it starts. */
  const job =
    (name, work = () => undefined) =>
    async () => {
      runs.push(`${name} at ${performance.now() - began}`);
      return work();
    };
  return { parent, scheduler: createScheduler(parent.signal), runs, job };
}

it('starts a job at once, and goes on after it has finished', async () => {
  const { scheduler, runs, job } = setUp();
  const finished = scheduler.start(job('once'));
  expect(runs).toEqual(['once at 0']);
  await finished;
  await vi.advanceTimersByTimeAsync(1000);
  expect(runs).toEqual(['once at 0']);
  expect(scheduler.signal.aborted).toBe(false);
});

it('repeats a job after each wait that it asks for, counted from the end of its run', async () => {
  const { scheduler, runs, job } = setUp();
  const waits = [100, 500, 1000];
  scheduler.repeat(job('prove', () => sleep(10).then(() => waits.shift())));
  await vi.advanceTimersByTimeAsync(1000);
  expect(runs).toEqual(['prove at 0', 'prove at 110', 'prove at 620']);
});

it('runs ordered jobs one after another, and lets a slow one delay only those', async () => {
  const { scheduler, runs, job } = setUp();
  scheduler.repeatInOrder(100, [job('poll', () => sleep(30)), job('retry')]);
  scheduler.repeat(job('prove', () => 120));
  await vi.advanceTimersByTimeAsync(260);
  expect(runs).toEqual([
    'prove at 0',
    'poll at 100',
    'prove at 120',
    'retry at 130',
    'poll at 230',
    'prove at 240',
    'retry at 260',
  ]);
});

const FAILURE = new Error('first');
const failing = () => {
  throw FAILURE;
};

it.each([
  ['a job throws', ({ scheduler }) => scheduler.start(failing)],
  ['a repeating job fails', ({ scheduler, job }) => scheduler.repeat(job('failing', failing))],
  ['an ordered job fails', ({ scheduler, job }) => scheduler.repeatInOrder(1, [failing, job('skipped')])],
  ['it is told of a failure', ({ scheduler }) => scheduler.fail(FAILURE)],
  ['its parent aborts', ({ parent }) => parent.abort(FAILURE)],
])('ends when %s, without waiting for a stuck job, and leaves nothing behind', async (_, end) => {
  const session = setUp();
  const { parent, scheduler, runs, job } = session;
  scheduler.start(() => new Promise(() => undefined));
  scheduler.repeat(async () => 100);
  scheduler.repeatInOrder(100, [job('skipped')]);
  end(session);
  await vi.advanceTimersByTimeAsync(10);
  await scheduler.ended;
  await scheduler.start(job('skipped'));
  expect(scheduler.signal.reason).toBe(FAILURE);
  expect(runs.filter(run => run.startsWith('skipped'))).toEqual([]);
  expect(vi.getTimerCount()).toBe(0);
  expect(getEventListeners(parent.signal, 'abort')).toEqual([]);
});

it('keeps the first failure when another job fails later', async () => {
  const { scheduler } = setUp();
  scheduler.start(() => sleep(20).then(() => Promise.reject(new Error('second'))));
  scheduler.start(() => sleep(10).then(failing));
  await vi.advanceTimersByTimeAsync(20);
  expect(scheduler.signal.reason).toBe(FAILURE);
});

it('aborts before `fail` returns, so that no write can follow a failure', () => {
  const { scheduler } = setUp();
  scheduler.fail(FAILURE);
  expect(scheduler.signal.aborted).toBe(true);
});

it('refuses to begin under a parent that has aborted', () => {
  expect(() => createScheduler(AbortSignal.abort(FAILURE))).toThrow(FAILURE);
});
