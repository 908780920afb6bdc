import { assetKey, formatValue, type Quantity, unitOf } from '../../assets.ts';
import { ONE } from '../../math/fixed-point.ts';
import { percent, showRoughly } from '../../rounding.ts';
import { describeAuction } from '../../trade/auction.ts';
import { drawDepth, type Spread } from '../../trade/depth.ts';
import {
  byPrice,
  describeOrder,
  describeOrders,
  offeredBy,
  type Order,
  priceOf,
  showFee,
  sideName,
  whenFilled,
} from '../../trade/order.ts';
import { formatPrice, type Pair, pairName } from '../../trade/pair.ts';
import { rateOf } from '../../trade/quote.ts';
import { list } from '../../values.ts';
import { capitalized } from '../actions/words.ts';
import { type QuotedOffers, type QuotedSwap, valuesOf } from '../market.ts';
import type { GistPart, SwapQuote, Table } from './parts.ts';

/** Converts a value to the user's chosen numeraire, or returns it unchanged if it has no price. */
export type InUnit = (value: Quantity) => Quantity;

function swapQuoteOf({ input, buys, quote }: QuotedSwap): SwapQuote {
  const direction = `${assetKey(input.assetId)} ${assetKey(buys.assetId)}`;
  if (!quote) return { direction, text: `an unknown amount of ${unitOf(buys).name}` };
  const amount = quote === 'nothing bought' ? 0n : quote.output;
  return { direction, output: String(amount), text: formatValue({ ...buys, amount }) };
}

export function swapGist(swap: QuotedSwap, inUnit: InUnit): GistPart {
  const { account, pair, input, buys, quote } = swap;
  const wanted = unitOf(buys).name;
  const lines = [`Swap ${formatValue(input)} for ${wanted}`];
  const quotes = [swapQuoteOf(swap)];
  if (typeof quote !== 'object') {
    const amount = quote ? `No ${wanted}` : `An unknown amount of ${wanted}`;
    return { lines, quotes, estimates: [{ account, amount, caveat: 'What is unsold comes back' }] };
  }
  const [given, got] = valuesOf(swap, quote).map(amount => showRoughly(inUnit({ ...pair.quote, amount })));
  const amount = `About ${showRoughly({ ...buys, amount: quote.output })}`;
  return {
    lines,
    quotes,
    estimates: [{ account, amount, caveat: 'A swap has no minimum' }],
    facts: [
      ['Rate', rateOf(quote, pair, input.assetId)],
      ['Price impact', percent(quote.impact.numerator, quote.impact.denominator)],
      ['Value', `${given} in, ${got} out`],
    ],
  };
}

export function showSpread({ bid, ask }: Spread, pair: Pair): string {
  const sides = [bid && `bid ${formatPrice(bid, pair)}`, ask && `ask ${formatPrice(ask, pair)}`].filter(Boolean);
  return sides.length > 0 ? `${capitalized(sides.join(', '))} ${unitOf(pair.quote).label}` : 'No price';
}

const tableOf = (pair: Pair, orders: Order[]): Table => ({
  title: `Positions in ${pairName(pair)}`,
  columns: ['Side', `Price, ${unitOf(pair.quote).name}`, 'Holds', 'Fee'],
  rows: orders
    .toSorted(byPrice)
    .reverse()
    .map(order => [
      sideName(order),
      formatPrice(priceOf(order), pair),
      list([order.base, order.quote]),
      showFee(order),
    ]),
});

export function offersGist({ pair, orders, auctions, spread }: QuotedOffers): GistPart {
  const isMany = orders.length > 1;
  const lines = [
    ...(isMany ? [describeOrders(orders)] : orders.map(describeOrder).map(capitalized)),
    ...auctions.map(auction => `Auction: ${describeAuction(auction)}`),
  ];
  const facts: GistPart['facts'] = [['Market', showSpread(spread, pair)]];
  const [only] = orders;
  if (only && !isMany && only.closeOnFill && offeredBy(only)) {
    const { base, quote } = whenFilled(only);
    facts.unshift(['If it fills, you get', list([base, quote])]);
  } else if (orders.some(({ closeOnFill }) => !closeOnFill)) facts.push(['Trades', 'Back and forth, until closed']);
  if (auctions.length === 1) {
    const { side, input, last } = auctions[0]!;
    const [bought, amount] =
      side === 'sell' ? [pair.quote, (input.amount * last) / ONE] : [pair.base, (input.amount * ONE) / (last || 1n)];
    facts.unshift(['If all sells, you get', `About ${showRoughly({ ...bought, amount })} or more`]);
  }
  return isMany
    ? { lines, facts, pictures: [drawDepth(orders, spread)], tables: [tableOf(pair, orders)] }
    : { lines, facts };
}
