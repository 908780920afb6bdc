import { expect, it } from 'vitest';
import { percent, roundEstimate } from './rounding.ts';

it.each([
  [1_234_567n, 6, 1_235_000n],
  [987_654_321n, 6, 987_650_000n],
  [1234n, 6, 1234n],
  [123_456n, 0, 123_456n],
])('rounds an estimate of %i with %i decimals to %i', (amount, exponent, rounded) => {
  expect(roundEstimate(amount, exponent)).toBe(rounded);
});

it('never shows a small share as nothing', () => {
  expect([percent(2n, 3n), percent(1n, 10n ** 6n), percent(0n, 5n), percent(5n, 0n)]).toEqual([
    '66.67%',
    'under 0.01%',
    '0%',
    '0%',
  ]);
});
