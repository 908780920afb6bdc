// Data for a depth chart of orders against the market. Its numbers are only for drawing.
import type { Fixed } from '../math/fixed-point.ts';
import { type Order, priceOf, type Side, sidesOf, sizeOf } from './order.ts';
import { formatPrice } from './pair.ts';

/** The best current bid and ask for the base asset, including fees. */
export interface Spread {
  bid?: Fixed;
  ask?: Fixed;
}

export interface DepthPicture {
  /** `at` runs from the lowest price, 0, to the highest, 1. `size` is a share of the largest bar's. */
  bars: { side: Side; at: number; size: number }[];
  market?: { at: number; price: string };
  low: string;
  high: string;
}

export const midOf = ({ bid, ask }: Spread): Fixed | undefined =>
  bid && ask ? (((bid + ask) / 2n) as Fixed) : (bid ?? ask);

/** The orders must all be in one pair. */
export function drawDepth(orders: readonly Order[], spread: Spread): DepthPicture {
  const { pair } = orders[0]!;
  const mid = midOf(spread);
  const prices = [...orders.map(priceOf), ...(mid ? [mid] : [])].sort((a, b) => Number(a - b));
  const low = prices[0]!;
  const high = prices.at(-1)!;
  const at = (price: Fixed) => (high === low ? 0.5 : Number(price - low) / Number(high - low));
  const bars = orders.flatMap(order =>
    sidesOf(order).map(side => ({ side, at: at(priceOf(order)), size: Number(sizeOf(order, side).amount) })),
  );
  const largest = Math.max(1, ...bars.map(({ size }) => size));
  return {
    bars: bars.map(bar => ({ ...bar, size: bar.size / largest })),
    market: mid && { at: at(mid), price: formatPrice(mid, pair) },
    low: formatPrice(low, pair),
    high: formatPrice(high, pair),
  };
}
