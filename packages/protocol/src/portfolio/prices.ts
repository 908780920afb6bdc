// Prices are read from the batches of swaps that every block carries, so the node is never asked about an asset.
import type { BatchSwapOutputData } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { fromAmount } from '../amount.ts';
import { assetKey } from '../assets.ts';

/** An exact ratio: at `height`, `volume` base units of the asset traded for `worth` base units of the numeraire. */
export interface Price {
  /** Both are `assetKey` values. */
  asset: string;
  numeraire: string;
  volume: bigint;
  worth: bigint;
  height: bigint;
}

/** Sync reads the prices in blocks that are up to this old: 30 days of five-second blocks. */
export const PRICE_SEARCH_BLOCKS = 518_400;

/** One hour. Dapps get no older price, and the wallet's screens show an older price with its age. */
export const PRICE_LIFETIME_BLOCKS = 720n;

/** The chain rounds to whole base units, which puts the price of a smaller trade off by more than 1%. */
const MIN_TRADE = 100n;

/** The average price of what a batch filled, in both directions, for each side of its pair that is a numeraire. */
export function pricesIn(batch: BatchSwapOutputData, numeraires: ReadonlySet<string>): Price[] {
  const first = assetKey(batch.tradingPair?.asset1);
  const second = assetKey(batch.tradingPair?.asset2);
  const traded1 = fromAmount(batch.delta1) - fromAmount(batch.unfilled1) + fromAmount(batch.lambda1);
  const traded2 = fromAmount(batch.delta2) - fromAmount(batch.unfilled2) + fromAmount(batch.lambda2);
  if (traded1 < MIN_TRADE || traded2 < MIN_TRADE) return [];
  const { height } = batch;
  return [
    { asset: first, numeraire: second, volume: traded1, worth: traded2, height },
    { asset: second, numeraire: first, volume: traded2, worth: traded1, height },
  ].filter(({ numeraire }) => numeraires.has(numeraire));
}

/** Rounded down. */
export const worthAt = ({ volume, worth }: Price, amount: bigint): bigint => (amount * worth) / volume;
