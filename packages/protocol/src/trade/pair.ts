// Each pair of assets has one orientation, wherever it is shown: the base asset is bought and sold, at a price in the
// quote asset.
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { assetKey, isUnnamed, type MetadataLookup, type Quantity, STAKING_TOKEN, unitOf } from '../assets.ts';
import { GloamError } from '../errors.ts';
import type { Ratio } from '../math/fee-ratio.ts';
import { type Fixed, ONE, ratio } from '../math/fixed-point.ts';
import { formatNumber } from '../numbers.ts';
import { parseAmount } from '../typed-amount.ts';

export type Asset = Omit<Quantity, 'amount'>;

export interface Pair {
  base: Asset;
  quote: Asset;
}

const PRICE_DIGITS = 6;

/**
 * The asset with the higher rank is the quote asset. Traders price things in dollars, and on this chain in UM after
 * that.
 */
function rankAsQuote({ metadata }: Asset): number {
  if (!metadata || isUnnamed(metadata)) return 0;
  const name = metadata.symbol || metadata.display;
  if (/^(test_)?usd/i.test(name)) return /^usdc/i.test(name) ? 4 : 3;
  return metadata.base === STAKING_TOKEN.base ? 2 : 1;
}

/** Returns the same pair whichever asset is given first. */
export function pairOf(one: AssetId, other: AssetId, metadataOf: MetadataLookup): Pair {
  const [a, b] = [one, other].map(assetId => ({ assetId, metadata: metadataOf(assetId) })) as [Asset, Asset];
  const order = rankAsQuote(a) - rankAsQuote(b) || (assetKey(one) < assetKey(other) ? -1 : 1);
  return order < 0 ? { base: a, quote: b } : { base: b, quote: a };
}

export const pairKey = ({ base, quote }: Pair): string => `${assetKey(base.assetId)}/${assetKey(quote.assetId)}`;

export const pairName = ({ base, quote }: Pair): string => `${unitOf(base).name}/${unitOf(quote).name}`;

/**
 * Formats the cost of one display unit of the base asset, to six significant digits. `price` is in base units of the
 * quote asset per base unit of the base asset.
 */
export function formatPrice(price: Fixed, { base, quote }: Pair): string {
  let scaled = price * 10n ** BigInt(unitOf(base).exponent);
  let decimals = unitOf(quote).exponent;
  while (scaled > 0n && scaled < ONE * 10n ** BigInt(PRICE_DIGITS - 1)) {
    scaled *= 10n;
    decimals++;
  }
  const step = 10n ** BigInt(Math.max(0, (scaled / ONE).toString().length - PRICE_DIGITS));
  return formatNumber(((scaled + (ONE * step) / 2n) / (ONE * step)) * step, decimals);
}

export const showPrice = (price: Fixed, pair: Pair): string =>
  `${formatPrice(price, pair)} ${unitOf(pair.quote).label}`;

/** The price at which `sold` of one of the pair's assets brings `bought` of the other. */
export const priceOfTrade = ({ base }: Pair, sells: AssetId, sold: bigint, bought: bigint): Fixed =>
  sells.equals(base.assetId) ? ratio(bought, sold) : ratio(sold, bought);

/** Parses a typed price into an exact ratio: base units of the quote asset over base units of the base asset. */
export function parsePrice(typed: string, { base, quote }: Pair): Ratio {
  const DECIMALS = 18;
  const { label, exponent } = unitOf(quote);
  const number = typed.trim().endsWith(label) ? typed.trim().slice(0, -label.length) : typed;
  if (!number.trim()) throw new GloamError('invalid_argument', 'Enter a price.');
  const scaled = parseAmount(number, DECIMALS);
  if (scaled === 0n) throw new GloamError('invalid_argument', 'Enter a price above zero.');
  return {
    numerator: scaled * 10n ** BigInt(exponent),
    denominator: 10n ** BigInt(DECIMALS + unitOf(base).exponent),
  };
}
