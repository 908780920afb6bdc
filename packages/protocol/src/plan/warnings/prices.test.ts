import { describe, expect, test } from 'vitest';
import { warningContextOf, opening, swapOf, trader } from '../../test-support/warning-context.ts';
import { marketOf, order, THIN, um, UM_USD, usd, USD } from '../../test-support/market.ts';
import { UM } from '../../test-support/wallet.ts';
import { dutchAuction } from '../../trade/new-orders.ts';
import { parsePrice } from '../../trade/pair.ts';
import { priceWarnings } from './prices.ts';

const judged = async (request, market = THIN) =>
  priceWarnings(await warningContextOf(request, { context: trader(), market })).map(
    ({ kind, text }) => `${kind}: ${text}`,
  );
const buying = (...dollars) => ({ swaps: dollars.map(amount => swapOf(usd(amount), USD, UM)) });

describe('a swap', () => {
  // The first 10,010 buy at 0.5005, and the rest at 2.
  test.each([
    [10_000, []],
    [10_280, []],
    [10_290, [expect.stringMatching(/^price: The price impact is 2\.04%/)]],
    [11_540, [expect.stringMatching(/^price: The price impact is 9\.94%/)]],
    [11_560, [expect.stringMatching(/^heavy loss: The price impact is 10\.05%/)]],
    [94_000, ['heavy loss: The price impact is 66.99%: you would get about 63002.5 test_usd less than you give.']],
  ])('of %d dollars is warned of as its impact asks', async (dollars, expected) => {
    expect(await judged(buying(dollars))).toEqual(expected);
  });

  test('cannot hide its impact by being split', async () => {
    expect(await judged(buying(10_000, 10_000))).toEqual(await judged(buying(20_000)));
  });

  test('that would buy nothing is told from one that the node gave no price for', async () => {
    expect(await judged(buying(5), marketOf([]))).toEqual([expect.stringMatching(/^heavy loss: This would buy no UM/)]);
    const silent = { simulate: () => Promise.reject(new Error('timed out')) };
    expect(await judged(buying(5), silent)).toEqual([
      expect.stringMatching(/^heavy loss: Gloam could not get a price/),
    ]);
  });

  test('says what would come back unsold', async () => {
    expect(await judged(buying(80), marketOf([order('sell', 100, 0.5)]))).toEqual([
      'price: 30 test_usd would find no buyer, and come back.',
    ]);
  });

  test('is warned of when its only seller is far from the buyers, though it has no impact', async () => {
    const wide = marketOf([order('buy', 9000, 0.5), order('sell', 9000, 5)]);
    expect(await judged(buying(100), wide)).toEqual([
      expect.stringContaining('far apart in UM/test_usd: you would get about 45 test_usd less'),
    ]);
  });
});

describe('an order', () => {
  test('that crosses the book says what is given away, on either side', async () => {
    expect(await judged(opening([order('sell', 100_000, 0.45)]))).toEqual([
      'crossing: This sells UM at 0.45 test_usd, but the market pays 0.4995 test_usd. You would give away up to 4950 test_usd.',
    ]);
    expect(await judged(opening([order('buy', 1000, 0.51), order('buy', 1000, 0.6), order('buy', 1000, 0.4)]))).toEqual(
      [
        'crossing: 2 orders cross the book. The worst buys UM at 0.6 test_usd, but the market asks 0.5005 test_usd. You would give away up to 109 test_usd.',
      ],
    );
  });

  test('within the spread or behind it is not warned of, unless it is far behind', async () => {
    expect(await judged(opening([order('sell', 100, 0.5), order('sell', 100, 0.9), order('buy', 100, 0.3)]))).toEqual(
      [],
    );
    expect(await judged(opening([order('sell', 100, 1.1)]))).toEqual([expect.stringContaining('It may never trade')]);
  });

  test('is judged against the other side when nobody would take it, and says when there is no market', async () => {
    const selling = opening([order('sell', 100, 0.05)]);
    expect(await judged(selling, marketOf([order('sell', 100, 0.5)]))).toEqual([
      'price: This sells UM at 0.05 test_usd, but the market asks 0.5 test_usd. You could lose the difference.',
    ]);
    expect(await judged(selling, marketOf([]))).toEqual([expect.stringContaining('no market price for UM/test_usd')]);
  });
});

test('an auction is warned of if it starts past the market, or ends far past it', async () => {
  function auction(side, amount, ...prices) {
    const [first, last] = prices.map(price => parsePrice(price, UM_USD));
    const description = dutchAuction(UM_USD, { side, amount, first, last, startHeight: 500n, blocks: 60n });
    return judged({ dutchAuctionScheduleActions: [{ description }] });
  }
  expect(await auction('sell', um(0.001), '0.6', '0.48')).toEqual([]);
  expect(await auction('sell', um(0.001), '0.6', '0.3')).toEqual([
    expect.stringContaining('At its end the auction sells UM at 0.3'),
  ]);
  expect(await auction('sell', um(0.001), '0.4', '0.3')).toEqual([
    expect.stringMatching(/^crossing: This sells UM at 0.4/),
  ]);
  expect(await auction('buy', usd(0.001), '0.4', '0.8')).toEqual([
    expect.stringContaining('At its end the auction buys UM at 0.8'),
  ]);
});
