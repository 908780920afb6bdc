// The node keeps a candle for each block and each direction of trade, in floats. They are only for charts, never for
// amounts to pay.
import type { CandlestickData } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { unitOf } from '../assets.ts';
import type { Pair } from './pair.ts';

export interface Candle {
  /** The index of the equal interval of blocks that the candle covers. */
  slot: number;
  open: number;
  close: number;
  high: number;
  low: number;
}

export interface CandlesByDirection {
  /** `sales` are the candles of trades that sold the base asset, and `purchases` of those that bought it. */
  sales: readonly CandlestickData[];
  purchases: readonly CandlestickData[];
}

/**
 * Merges both directions into one series in display units, in `slots` intervals from `start` to `end`. An interval with
 * no trade has no candle.
 */
export function mergeCandles(
  pair: Pair,
  { sales, purchases }: CandlesByDirection,
  { start, end, slots }: { start: number; end: number; slots: number },
): Candle[] {
  const scale = 10 ** (unitOf(pair.base).exponent - unitOf(pair.quote).exponent);
  const seen = (price: (given: number) => number) => (candle: CandlestickData) => ({
    height: Number(candle.height),
    prices: [candle.open, candle.high, candle.low, candle.close].map(given => price(given) * scale),
  });
  const blocks = [...sales.map(seen(price => price)), ...purchases.map(seen(price => 1 / price))]
    .filter(({ height, prices }) => height >= start && prices.every(price => price > 0 && price < Infinity))
    .sort((a, b) => a.height - b.height);

  const candles = new Map<number, Candle>();
  for (const { height, prices } of blocks) {
    const slot = Math.min(slots - 1, Math.floor(((height - start) * slots) / (end - start + 1)));
    const { open = prices[0]!, high = 0, low = Infinity } = candles.get(slot) ?? {};
    candles.set(slot, {
      slot,
      open,
      close: prices[3]!,
      high: Math.max(high, ...prices),
      low: Math.min(low, ...prices),
    });
  }
  return [...candles.values()];
}
