import { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatAmount } from '../amount.ts';
import { ratio } from '../math/fixed-point.ts';
import { BUNDLED_REGISTRY } from '../registry/bundled.ts';
import { assetCatalog } from '../registry/catalog.ts';
import { metadataOf, um, UM_USD, usd } from '../test-support/market.ts';
import { describeAuction, termsOf } from './auction.ts';
import { mergeCandles } from './candles.ts';
import { drawDepth } from './depth.ts';
import { dutchAuction, ladder, limitOrder, parseFee } from './new-orders.ts';
import { describeOrder, describeOrders, orderOf, sidesOf } from './order.ts';
import { pairName, pairOf, parsePrice } from './pair.ts';

const price = typed => parsePrice(typed, UM_USD);
const read = position => orderOf(position, metadataOf);

test('each pair of mainnet assets has one direction, with dollars as the quote, and then UM', () => {
  const catalog = assetCatalog({ registry: BUNDLED_REGISTRY, labels: [] });
  const name = (a, b) => pairName(pairOf(a.penumbraAssetId, b.penumbraAssetId, catalog.metadataOf));
  for (const a of catalog.all) for (const b of catalog.all) if (a !== b) expect(name(a, b)).toBe(name(b, a));
  const named = (...symbols) => name(...symbols.map(symbol => catalog.all.find(each => each.symbol === symbol)));
  expect([named('USDC.inj', 'UM'), named('UM', 'OSMO'), named('USDC.inj', 'OSMO')]).toEqual([
    'UM/USDC.inj',
    'OSMO/UM',
    'OSMO/USDC.inj',
  ]);
});

test('a limit order reads back as it was typed, whichever way round the chain keeps its pair', () => {
  const typed = fc
    .tuple(fc.integer({ min: 1, max: 999_999 }), fc.integer({ min: 0, max: 9 }))
    .map(([digits, decimals]) => formatAmount(BigInt(digits), decimals));
  fc.assert(
    fc.property(fc.constantFrom('buy', 'sell'), fc.bigInt(1n, 10n ** 12n), typed, (side, size, text) => {
      const position = limitOrder(UM_USD, side, size, price(text.includes('.') ? `${text}0000` : text));
      const {
        phi: {
          pair,
          component: { p, q },
        },
        reserves: { r1, r2 },
      } = position;
      const turned = new Position({
        phi: { pair: { asset1: pair.asset2, asset2: pair.asset1 }, component: { p: q, q: p } },
        reserves: { r1: r2, r2: r1 },
      });
      // Gloam writes 1.021 as 1.0210, which cannot be taken for a thousand.
      const shown = figure => figure.replace(/^[1-9]\d{0,2}\.\d{3}$/, '$&0');
      for (const each of [position, turned])
        expect(describeOrder(read(each))).toBe(`${side} ${shown(formatAmount(size, 6))} UM at ${shown(text)} test_usd`);
    }),
    { seed: 15 },
  );
});

test.each([
  ['', 'Enter a price.'],
  ['0', 'above zero'],
  ['1,000', 'two ways'],
  ['-1', 'negative'],
])('refuses the price "%s"', (typed, words) => expect(() => price(typed)).toThrow(words));

test('reads a price with a comma, or with its unit', () => {
  expect([price('0,51'), price(' 0.51 test_usd')]).toEqual([price('0.51'), price('0.51')]);
});

describe('a ladder', () => {
  const terms = { low: price('0.475'), high: price('0.525'), count: 10, fee: 10, base: um(1000) + 3n, quote: usd(500) };
  const built = more => ladder(UM_USD, { ...terms, market: ratio(usd(0.49), um(1)), ...more }).map(read);
  const sum = (orders, side) => orders.reduce((total, order) => total + order[side].amount, 0n);

  test('buys below the market and sells above it, with exactly the funds that it was given', () => {
    const orders = built();
    expect(describeOrders(orders)).toBe('10 positions in UM/test_usd, 0.475 to 0.525, fee 0.1%');
    expect(orders.flatMap(sidesOf)).toEqual([...Array(3).fill('buy'), ...Array(7).fill('sell')]);
    expect([sum(orders, 'base'), sum(orders, 'quote')]).toEqual([terms.base, terms.quote]);
    const { bars, market } = drawDepth(orders, { bid: ratio(usd(0.49), um(1)), ask: ratio(usd(0.51), um(1)) });
    expect([bars[0].at, bars[9].at, market.price]).toEqual([0, 1, '0.5']);
    expect(market.at).toBeCloseTo(0.5);
  });

  test('of one asset is all on one side, and with no market turns in the middle', () => {
    expect(new Set(built({ quote: 0n }).flatMap(sidesOf))).toEqual(new Set(['sell']));
    expect(built({ market: undefined }).flatMap(sidesOf).indexOf('sell')).toBe(5);
  });

  test.each([
    [{ count: 31 }, 'from 2 to 30'],
    [{ count: NaN }, 'from 2 to 30'],
    [{ high: price('0.475') }, 'above the lowest'],
    [{ base: 0n, quote: 0n }, 'Enter an amount'],
    [{ base: 3n }, 'too small'],
    [{ low: price('0.5') }, 'nothing would buy'],
    [{ high: price('0.48') }, 'nothing would sell'],
  ])('says what is wrong: %#', (more, words) => expect(() => built(more)).toThrow(words));

  test('takes its fee in percent', () => {
    expect(['0.1', '0,3 %', '', '50'].map(parseFee)).toEqual([10, 30, 0, 5000]);
    for (const typed of ['0.001', '50.01']) expect(() => parseFee(typed)).toThrow('in steps of 0.01%');
  });
});

test('an auction reads back in the direction of its pair, and lasts whole steps', () => {
  const made = (side, amount, first, last) =>
    dutchAuction(UM_USD, { side, amount, first: price(first), last: price(last), startHeight: 10n, blocks: 100n });
  const told = (...terms) => describeAuction(termsOf(made(...terms), metadataOf));
  expect(told('sell', um(100), '0.6', '0.4')).toBe('sell 100 UM, from 0.6 down to 0.4 test_usd');
  expect(told('buy', usd(100), '0.4', '0.5')).toBe('buy UM with 100 test_usd, from 0.4 up to 0.5 test_usd');
  expect(made('sell', um(100), '0.6', '0.4').endHeight).toBe(130n);
  expect(() => made('buy', usd(1), '0.6', '0.4')).toThrow('starts below');
});

test('candles of both directions make one series in display units', () => {
  const stick = (height, open, close) => ({
    height: BigInt(height),
    open,
    close,
    high: Math.max(open, close),
    low: Math.min(open, close),
  });
  const sticks = {
    sales: [stick(1, 0.5e12, 0.4e12), stick(90, 0, 0)],
    purchases: [stick(2, 2e-12, 1e-12), stick(100, 4e-12, 4e-12)],
  };
  const near = candle =>
    Object.fromEntries(Object.entries(candle).map(([name, value]) => [name, expect.closeTo(value)]));
  expect(mergeCandles(UM_USD, sticks, { start: 1, end: 100, slots: 10 })).toEqual(
    [
      { slot: 0, open: 0.5, close: 1, high: 1, low: 0.4 },
      { slot: 9, open: 0.25, close: 0.25, high: 0.25, low: 0.25 },
    ].map(near),
  );
});
