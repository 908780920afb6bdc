// Describes a liquidity position in a trader's terms: pair, side, size and price.
import type { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { fromAmount } from '../amount.ts';
import { canonicalAssetId, formatValue, type MetadataLookup, type Quantity } from '../assets.ts';
import { type Fixed, ratio } from '../math/fixed-point.ts';
import {
  BASIS_POINTS,
  effectivePrice,
  effectivePriceInverse,
  fillOutput,
  flip,
  type TradingFunction,
  tradingFunctionOf,
} from '../math/trading-function.ts';
import { percent } from '../rounding.ts';
import { formatPrice, type Pair, pairKey, pairName, pairOf, showPrice } from './pair.ts';

export type Side = 'buy' | 'sell';

export interface Order {
  pair: Pair;
  /** The position's reserves of each asset. */
  base: Quantity;
  quote: Quantity;
  /** Oriented with the base asset first, so `p / q` is the price before the fee. */
  phi: TradingFunction;
  /** True for a limit order. Any other position trades back and forth until it is closed. */
  closeOnFill: boolean;
}

export function orderOf({ phi, reserves, closeOnFill }: Position, metadataOf: MetadataLookup): Order {
  const first = canonicalAssetId(phi?.pair?.asset1);
  const second = canonicalAssetId(phi?.pair?.asset2);
  const pair = pairOf(first, second, metadataOf);
  const r1 = fromAmount(reserves?.r1);
  const r2 = fromAmount(reserves?.r2);
  const curve = tradingFunctionOf(phi?.component);
  const isForwards = pair.base.assetId.equals(first);
  return {
    pair,
    base: { ...pair.base, amount: isForwards ? r1 : r2 },
    quote: { ...pair.quote, amount: isForwards ? r2 : r1 },
    phi: isForwards ? curve : flip(curve),
    closeOnFill,
  };
}

export const sidesOf = ({ base, quote }: Order): Side[] => [
  ...(quote.amount > 0n ? (['buy'] as const) : []),
  ...(base.amount > 0n ? (['sell'] as const) : []),
];

export const sideName = (order: Order): string => {
  const [side, other] = sidesOf(order);
  return side && !other ? { buy: 'Buy', sell: 'Sell' }[side] : 'Buy and sell';
};

export const priceOf = ({ phi }: Order): Fixed => ratio(phi.p, phi.q);

/** The price including the fee, which the owner earns: the position sells above its price, and buys below it. */
export const priceWithFee = ({ phi }: Order, side: Side): Fixed =>
  side === 'sell' ? effectivePrice(flip(phi)) : effectivePriceInverse(phi);

/** How much of the base asset the position offers to trade on one side, to the nearest base unit. */
export const sizeOf = ({ base, quote, phi }: Order, side: Side): Quantity =>
  side === 'sell' ? base : { ...base, amount: (2n * quote.amount * phi.q + phi.p) / (2n * phi.p) };

/** The value of both reserves in the quote asset, at the position's own price. */
export const worthOf = ({ base, quote, phi }: Order): bigint => quote.amount + (base.amount * phi.p) / phi.q;

export const showFee = ({ phi }: Order): string => percent(BigInt(phi.fee), BASIS_POINTS);

/** Such as "sell 1000 UM at 0.51 USDC". */
export function describeOrder(order: Order): string {
  const trades = sidesOf(order).map(side => `${side} ${formatValue(sizeOf(order, side))}`);
  return `${trades.join(' and ')} at ${showPrice(priceOf(order), order.pair)}${order.phi.fee ? `, fee ${showFee(order)}` : ''}`;
}

export const byPrice = (a: Order, b: Order): number => Number(priceOf(a) - priceOf(b));

const range = (low: string, high: string): string => (low === high ? low : `${low} to ${high}`);

/** Describes orders in one pair, such as "10 positions in UM/USDC, 0.475 to 0.525, fee 0.1%". */
export function describeOrders(orders: readonly Order[]): string {
  const prices = orders.toSorted(byPrice);
  const fees = orders.toSorted((a, b) => a.phi.fee - b.phi.fee);
  const { pair } = orders[0]!;
  const price = (at: number) => formatPrice(priceOf(prices.at(at)!), pair);
  const fee = range(showFee(fees[0]!), showFee(fees.at(-1)!));
  return `${orders.length} positions in ${pairName(pair)}, ${range(price(0), price(-1))}, fee ${fee}`;
}

export function groupByPair<Item>(items: readonly Item[], pair: (item: Item) => Pair): [Item, ...Item[]][] {
  const groups = new Map<string, [Item, ...Item[]]>();
  for (const item of items) {
    const key = pairKey(pair(item));
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** Which reserve an order was opened with, or undefined if it had both. */
export function offeredBy(opened: Order): 'base' | 'quote' | undefined {
  const [side, other] = sidesOf(opened);
  if (other) return undefined;
  return side === 'sell' ? 'base' : 'quote';
}

/** What a one-sided order holds once all of it has traded. Each partial fill may have added one more base unit. */
export function whenFilled(opened: Order): Order {
  const { base, quote, phi } = opened;
  const sells = offeredBy(opened) === 'base';
  const offered = sells ? base.amount : quote.amount;
  const paid = fillOutput(sells ? flip(phi) : phi, { r1: 0n, r2: offered }, offered)!.input;
  return { ...opened, base: { ...base, amount: sells ? 0n : paid }, quote: { ...quote, amount: sells ? paid : 0n } };
}
