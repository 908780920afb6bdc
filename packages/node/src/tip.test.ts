import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { createTipJudge } from './tip.ts';

const HOUR = 3_600_000;
beforeEach(() => void vi.useFakeTimers({ toFake: ['performance', 'Date'] }));
afterEach(() => void vi.useRealTimers());

/** The verdicts on a tip that is polled every five seconds. */
function verdicts({ clockError = 0, age = 0, grows = true, hasDate = true, polls = 2 }) {
  const judge = createTipJudge(() => Date.now() + clockError);
  const began = Date.now();
  return Array.from({ length: polls }, (_, poll) => {
    const [height, time] = grows ? [poll, Date.now() - age] : [0, began - age];
    const verdict = judge({ height, time, catchingUp: false, nodeTime: hasDate ? Date.now() : undefined });
    vi.advanceTimersByTime(5000);
    return verdict;
  });
}

it.each([HOUR, -HOUR])('trusts a node that makes blocks, and names a clock that is out by %i ms', clockError => {
  expect(verdicts({ clockError })[0]).toEqual({ freshness: 'fresh', clockErrorMs: clockError });
  expect(verdicts({ clockError, hasDate: false })[1]).toEqual({ freshness: 'fresh', clockErrorMs: clockError });
});

it('waits for the next block when only our own clock says that the last is old', () => {
  const seen = verdicts({ age: HOUR, grows: false, hasDate: false, polls: 4 });
  expect(seen.map(({ freshness }) => freshness)).toEqual(['unsure', 'unsure', 'unsure', 'stopped']);
});

it('notices a halt under a slow clock, and a node that replays old blocks', () => {
  expect(verdicts({ clockError: -HOUR, grows: false, polls: 25 }).at(-1)).toEqual({ freshness: 'stopped' });
  expect(verdicts({ age: HOUR }).at(-1)).toEqual({ freshness: 'stopped' });
  expect(verdicts({}).at(-1)).toEqual({ freshness: 'fresh' });
});
