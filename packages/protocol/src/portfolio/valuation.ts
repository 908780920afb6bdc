// Values assets in one unit, at the last prices at which they traded on the chain, however old.
import type { Ratio } from '../math/fee-ratio.ts';
import { type Price, PRICE_LIFETIME_BLOCKS } from './prices.ts';

export interface Worth {
  /** In the unit's base units. */
  amount: bigint;
  /** The height of the oldest price used. Absent when the asset is the unit itself. */
  pricedAt?: bigint;
}

/** Returns undefined for an asset with no known trade. `asset` is an `assetKey`. */
export type Valuer = (amount: bigint, asset: string) => Worth | undefined;

type Rate = Ratio & Pick<Worth, 'pricedAt'>;

export const older = (a?: bigint, b?: bigint): bigint | undefined =>
  a === undefined || (b !== undefined && b < a) ? b : a;

/**
 * Uses a direct price while it is fresh, and otherwise the freshest route. Routes pass only through numeraires: if they
 * could pass through any asset, someone could set UM's price by trading a token of their own.
 */
export function valuerOf(prices: Iterable<Price>, unit: string, now: bigint): Valuer {
  const all = [...prices];
  const numeraires = new Set([unit, ...all.map(({ numeraire }) => numeraire)]);
  const rates = new Map<string, Rate>([[unit, { numerator: 1n, denominator: 1n }]]);

  function offer(asset: string, via: Rate | undefined, worth: bigint, volume: bigint, height: bigint): void {
    if (!via || asset === unit) return;
    const known = rates.get(asset)?.pricedAt;
    const pricedAt = older(via.pricedAt, height)!;
    if (known !== undefined && (known >= pricedAt || now - known <= PRICE_LIFETIME_BLOCKS)) return;
    rates.set(asset, { numerator: worth * via.numerator, denominator: volume * via.denominator, pricedAt });
  }
  for (let hops = 0; hops < 3; hops++) {
    const reached = new Map(rates);
    for (const { asset, numeraire, worth, volume, height } of all) {
      offer(asset, reached.get(numeraire), worth, volume, height);
      if (numeraires.has(asset)) offer(numeraire, reached.get(asset), volume, worth, height);
    }
  }

  return (amount, asset) => {
    const rate = rates.get(asset);
    return rate && { amount: (amount * rate.numerator) / rate.denominator, pricedAt: rate.pricedAt };
  };
}
