import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CHECKS, heightToCheck, split, timeAt } from './block-times.ts';

function sample(timeOf, last) {
  const between = (before, after) => {
    const height = heightToCheck(before, after);
    if (height === undefined) return [after];
    const [middle, end] = split(before, after, height, timeOf(height));
    return [...between(before, middle), ...between(middle, end)];
  };
  const first = [1, timeOf(1), CHECKS];
  return [first, ...between(first, [last, timeOf(last), CHECKS])];
}

// A halt can hide behind a change of pace at the same block that happens to make up for it, which no sample can rule out.
it('is within a minute at every block, across halts and across changes of pace', () => {
  const last = 50_000;
  const at = fc.integer({ min: 2, max: last });
  const event = fc.oneof(
    fc.record({ at, haltMs: fc.oneof(fc.nat(200_000), fc.nat(10 * 86_400_000)) }),
    fc.record({ at, paceMs: fc.integer({ min: 4500, max: 7000 }) }),
  );
  const property = fc.property(fc.array(event, { maxLength: 12 }), events => {
    const times = [0, 0];
    const byHeight = new Map(events.map(each => [each.at, each]));
    for (let height = 2, pace = 5000; height <= last; height++) {
      pace = byHeight.get(height)?.paceMs ?? pace;
      times.push(times.at(-1) + pace + ((height * 7919) % 600) + (byHeight.get(height)?.haltMs ?? 0));
    }
    const samples = sample(height => times[height], last);
    const worst = times.reduce(
      (most, time, height) => Math.max(most, Math.abs(timeAt(samples, height).time - time)),
      0,
    );
    expect(worst).toBeLessThanOrEqual(60_000);
    expect(samples.length).toBeLessThan(800);
  });
  fc.assert(property, { numRuns: 40 });
});

it('marks an estimate, and gives none where the samples have not been checked', () => {
  const samples = [
    [1, 1000, CHECKS],
    [101, 501_000, 0],
    [901, 9_000_000, 1],
  ];
  expect([0, 1, 51, 101, 102, 902].map(height => timeAt(samples, height))).toEqual([
    { time: 1000, isEstimate: true },
    { time: 1000, isEstimate: false },
    { time: 251_000, isEstimate: true },
    { time: 501_000, isEstimate: false },
    undefined,
    undefined,
  ]);
});
