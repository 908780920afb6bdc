// Warns of trades at a worse price than the market's. Whoever proposed one can take the difference in its first block.
import { formatValue, unitOf } from '../../assets.ts';
import { type Fixed, ONE } from '../../math/fixed-point.ts';
import { percent, showRoughly } from '../../rounding.ts';
import { midOf } from '../../trade/depth.ts';
import { priceWithFee, type Side, sidesOf, sizeOf } from '../../trade/order.ts';
import { pairName, showPrice } from '../../trade/pair.ts';
import { IMPACT, reaches } from '../../trade/quote.ts';
import { type QuotedOffers, type QuotedSwap, valuesOf } from '../market.ts';
import type { WarningContext, Warning } from './context.ts';

/**
 * An order, or an auction's final price, gets a warning if it is over this many percent worse than the market price.
 */
const PRICE_TOLERANCE_PERCENT = 10n;

const price = (text: string): Warning => ({ kind: 'price', text });

function swapWarnings(swap: QuotedSwap): Warning[] {
  const { pair, input, buys, quote } = swap;
  const wanted = unitOf(buys).name;
  if (!quote) {
    return [{ kind: 'heavy loss', text: `Gloam could not get a price for ${wanted}. This swap would take any price.` }];
  }
  if (quote === 'nothing bought') {
    const text = `This would buy no ${wanted} now. You would pay the fees, or get any price that is offered by then.`;
    return [{ kind: 'heavy loss', text }];
  }
  const { impact, unfilled } = quote;
  const [given, got] = valuesOf(swap, quote);
  const loss = { numerator: given - got, denominator: given };
  const lost = `about ${showRoughly({ ...pair.quote, amount: loss.numerator })} less than you give`;
  const warnings: Warning[] = [];
  if (reaches(impact, IMPACT.high)) {
    const text = `The price impact is ${percent(impact.numerator, impact.denominator)}: you would get ${lost}.`;
    warnings.push({ kind: reaches(impact, IMPACT.heavy) ? 'heavy loss' : 'price', text });
  } else if (reaches(loss, IMPACT.heavy)) {
    warnings.push(price(`Buyers and sellers are far apart in ${pairName(pair)}: you would get ${lost}.`));
  }
  if (unfilled > 0n)
    warnings.push(price(`${formatValue({ ...input, amount: unfilled })} would find no buyer, and come back.`));
  return warnings;
}

/** `size` is in the base asset. */
interface Offer {
  price: Fixed;
  size: bigint;
}

/** Sell orders are compared with the market's bid, and buy orders with its ask. */
function sideWarnings({ pair, orders, auctions, spread }: QuotedOffers, side: Side): Warning[] {
  const placed = orders
    .filter(order => sidesOf(order).includes(side))
    .map(order => ({ price: priceWithFee(order, side), size: sizeOf(order, side).amount }));
  const auctioned = auctions.filter(auction => auction.side === side);
  if (placed.length + auctioned.length === 0) return [];

  const sells = side === 'sell';
  const asset = unitOf(pair.base).name;
  const oppositePrice = sells ? spread.bid : spread.ask;
  const market = oppositePrice ?? midOf(spread);
  if (!market) return [price(`Gloam found no market price for ${pairName(pair)}. Check the price yourself.`)];
  const now = `the market ${market === spread.bid ? 'pays' : 'asks'} ${showPrice(market, pair)}`;
  const shortfall = (offered: Fixed): bigint => (sells ? market - offered : offered - market);
  const trades = (at: Fixed) => `${side}s ${asset} at ${showPrice(at, pair)}, but ${now}`;

  const starts = auctioned.map(({ first, input }) => ({
    price: first,
    size: sells ? input.amount : (input.amount * ONE) / (first || 1n),
  }));
  const offers: Offer[] = [...placed, ...starts].sort((a, b) => Number(shortfall(b.price) - shortfall(a.price)));
  const crossing = oppositePrice ? offers.filter(offer => shortfall(offer.price) > 0n) : [];
  const given = crossing.reduce((sum, offer) => sum + offer.size * shortfall(offer.price), 0n) / ONE;
  if (given > 0n) {
    const who = crossing.length > 1 ? `${crossing.length} orders cross the book. The worst` : 'This';
    const amount = showRoughly({ ...pair.quote, amount: given });
    return [{ kind: 'crossing', text: `${who} ${trades(offers[0]!.price)}. You would give away up to ${amount}.` }];
  }

  const isFarPast = (offered: Fixed) => shortfall(offered) * 100n > market * PRICE_TOLERANCE_PERCENT;
  const cheap = placed.find(offer => isFarPast(offer.price));
  const floor = auctioned.find(({ last }) => isFarPast(last));
  const idle = placed.find(offer => (sells ? offer.price > 2n * market : 2n * offer.price < market));
  return [
    ...(cheap ? [price(`This ${trades(cheap.price)}. You could lose the difference.`)] : []),
    ...(floor ? [price(`At its end the auction ${trades(floor.last)}. You could lose the difference.`)] : []),
    ...(idle ? [price(`This ${trades(idle.price)}. It may never trade.`)] : []),
  ];
}

export const priceWarnings = ({ market }: WarningContext): Warning[] => [
  ...market.swaps.flatMap(swapWarnings),
  ...market.offers.flatMap(offers => [...sideWarnings(offers, 'sell'), ...sideWarnings(offers, 'buy')]),
];
