import { expect, it, onTestFinished, vi } from 'vitest';
import { withHeartbeat } from './heartbeat.ts';

it('is never quiet for a minute, and ends as soon as the wait does', async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const start = Date.now();
  const times = [];
  const stream = (async function* () {
    yield yield* withHeartbeat(new Promise(resolve => setTimeout(resolve, 70_000, 'done')), 'beat');
  })();
  const reading = (async () => {
    for await (const message of stream) times.push([message, (Date.now() - start) / 1000]);
  })();
  await vi.runAllTimersAsync();
  await reading;
  expect(times).toEqual([
    ['beat', 20],
    ['beat', 40],
    ['beat', 60],
    ['done', 70],
  ]);
});
