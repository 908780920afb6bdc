// The node keeps a candle for each block and each direction of trade, in floats. They are drawn, and never paid.
import type { CandlestickData } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { unitOf } from '../assets.ts';
import type { Pair } from './pair.ts';

export interface Candle {
  /** Which of the equal stretches of blocks it covers. */
  slot: number;
  open: number;
  close: number;
  high: number;
  low: number;
}

export interface Sticks {
  /** Of trades that sold the base, and of those that bought it. */
  sales: readonly CandlestickData[];
  purchases: readonly CandlestickData[];
}

/** Both directions as one series in display units, in `slots` stretches from `start` to `end`. One with no trade has no candle. */
export function mergeCandles(
  pair: Pair,
  { sales, purchases }: Sticks,
  { start, end, slots }: { start: number; end: number; slots: number },
): Candle[] {
  const scale = 10 ** (unitOf(pair.base).exponent - unitOf(pair.quote).exponent);
  const seen = (price: (given: number) => number) => (stick: CandlestickData) => ({
    height: Number(stick.height),
    prices: [stick.open, stick.high, stick.low, stick.close].map(given => price(given) * scale),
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
