// One candlestick for each block in which one asset was sold for the other. The real node uses each position's own
// price. The devnet derives prices from the traded amounts, which are rounded.
import { fromAmount } from '@gloam/protocol';
import type { Value } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { CandlestickData, type SwapExecution } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { type Asset, assetOf } from '../core/assets.ts';

interface Trade {
  price: number;
  direct: number;
  swap: number;
}

function tradesIn({ traces, input, output }: SwapExecution, [start, end]: [Asset, Asset]): Trade[] {
  function trade(sold: Value | undefined, bought: Value | undefined, kind: 'direct' | 'swap'): Trade[] {
    const [paid, received] = [sold, bought].map(value => Number(fromAmount(value?.amount)));
    if (!paid || !received || assetOf(sold?.assetId) !== start || assetOf(bought?.assetId) !== end) return [];
    return [{ price: received / paid, direct: 0, swap: 0, [kind]: paid }];
  }
  const hops = traces.flatMap(({ value }) => value.slice(1).flatMap((bought, i) => trade(value[i], bought, 'direct')));
  return [...hops, ...trade(input, output, 'swap')];
}

export function candlesOf(
  executions: { height: bigint; swapExecution: SwapExecution }[],
  direction: [Asset, Asset],
): CandlestickData[] {
  const byHeight = new Map<bigint, Trade[]>();
  for (const { height, swapExecution } of executions) {
    const trades = tradesIn(swapExecution, direction);
    if (trades.length > 0) byHeight.set(height, [...(byHeight.get(height) ?? []), ...trades]);
  }
  const candles = Array.from(byHeight, ([height, trades]) => {
    const prices = trades.map(({ price }) => price);
    const volume = (kind: 'direct' | 'swap') => trades.reduce((sum, trade) => sum + trade[kind], 0);
    return new CandlestickData({
      height,
      open: prices[0],
      close: prices.at(-1),
      high: Math.max(...prices),
      low: Math.min(...prices),
      directVolume: volume('direct'),
      swapVolume: volume('swap'),
    });
  });
  return candles.sort((a, b) => Number(a.height - b.height));
}
