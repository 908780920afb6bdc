import { expect, test } from 'vitest';
import { valuerOf } from './valuation.ts';

const NOW = 10_000n;
const price = (asset, numeraire, worth, height) => ({
  asset,
  numeraire,
  volume: 100n,
  worth: BigInt(worth),
  height: BigInt(height),
});
const worth = (prices, asset, unit = 'usd') => valuerOf(prices, unit, NOW)(1000n, asset);

test('the unit is worth itself, and what never traded has no worth', () => {
  expect(worth([], 'usd')).toEqual({ amount: 1000n });
  expect(worth([], 'um')).toBeUndefined();
});

test('uses an old price, and says how old', () => {
  expect(worth([price('um', 'usd', 50, 7)], 'um')).toEqual({ amount: 500n, pricedAt: 7n });
});

test('goes through another numeraire, in either direction, and gives the age of the oldest price on the way', () => {
  const prices = [price('gm', 'um', 400, 9000), price('um', 'usd', 50, 8000)];
  expect(worth(prices, 'gm')).toEqual({ amount: 2000n, pricedAt: 8000n });
  expect(worth(prices, 'usd', 'um')).toEqual({ amount: 2000n, pricedAt: 8000n });
});

test('takes a fresh direct price over any route, and a fresher route over a stale one', () => {
  const route = [price('gm', 'um', 400, 9990), price('um', 'usd', 50, 9990)];
  expect(worth([...route, price('gm', 'usd', 300, 9900)], 'gm').amount).toBe(3000n);
  expect(worth([...route, price('gm', 'usd', 300, 100)], 'gm').amount).toBe(2000n);
});

test('lets nobody price UM by trading a token of their own', () => {
  const prices = [price('um', 'usd', 50, 100), price('junk', 'usd', 9000, 9999), price('junk', 'um', 1, 9999)];
  expect(worth(prices, 'um').amount).toBe(500n);
});
