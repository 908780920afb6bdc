import { expect, test } from 'vitest';
import { valueMessage } from '../core/assets.ts';
import { candlesOf } from './candles.ts';

test('a swap through two positions gives a candle from the best price to the average, in its own direction only', () => {
  const start = 1n;
  const end = 2n;
  const value = (asset, amount) => valueMessage({ asset, amount });
  const traces = [
    [value(start, 10n), value(end, 20n)],
    [value(start, 10n), value(end, 10n)],
  ].map(value => ({ value }));
  const executions = [{ height: 7n, swapExecution: { traces, input: value(start, 20n), output: value(end, 30n) } }];
  expect(candlesOf(executions, [start, end])).toMatchObject([
    { height: 7n, open: 2, high: 2, low: 1, close: 1.5, directVolume: 20, swapVolume: 20 },
  ]);
  expect(candlesOf(executions, [end, start])).toEqual([]);
});
