// Describes a Dutch auction in a trader's terms: pair, side and prices.
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type {
  DutchAuction,
  DutchAuctionDescription,
} from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import type { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import { fromAmount } from '../amount.ts';
import { canonicalAssetId, formatValue, type MetadataLookup, type Quantity, quantityOf, unitOf } from '../assets.ts';
import type { Fixed } from '../math/fixed-point.ts';
import { netOf } from '../values.ts';
import { orderOf, type Side } from './order.ts';
import { formatPrice, type Pair, pairOf, priceOfTrade, showPrice } from './pair.ts';

export interface AuctionTerms {
  pair: Pair;
  side: Side;
  input: Quantity;
  /** The starting and the final price. */
  first: Fixed;
  last: Fixed;
}

export function termsOf(description: DutchAuctionDescription, metadataOf: MetadataLookup): AuctionTerms {
  const input = quantityOf(
    fromAmount(description.input?.amount),
    canonicalAssetId(description.input?.assetId),
    metadataOf,
  );
  const pair = pairOf(input.assetId, canonicalAssetId(description.outputId), metadataOf);
  const price = (output?: Amount) => priceOfTrade(pair, input.assetId, input.amount, fromAmount(output));
  const side = input.assetId.equals(pair.base.assetId) ? 'sell' : 'buy';
  return { pair, side, input, first: price(description.maxOutput), last: price(description.minOutput) };
}

/** Such as "sell 100 UM, from 0.6 down to 0.4 USDC". */
export function describeAuction({ pair, side, input, first, last }: AuctionTerms): string {
  const trade =
    side === 'sell' ? `sell ${formatValue(input)}` : `buy ${unitOf(pair.base).name} with ${formatValue(input)}`;
  return `${trade}, from ${formatPrice(first, pair)} ${side === 'sell' ? 'down' : 'up'} to ${showPrice(last, pair)}`;
}

/** An auction's reserves of each asset. While it runs, they are held in `positions`. */
export function heldBy(
  { description, state }: DutchAuction,
  positions: readonly Position[],
  metadataOf: MetadataLookup,
): Quantity[] {
  const value = (amount: Amount | undefined, assetId: AssetId | undefined) =>
    quantityOf(fromAmount(amount), canonicalAssetId(assetId), metadataOf);
  return netOf([
    value(state?.inputReserves, description?.input?.assetId),
    value(state?.outputReserves, description?.outputId),
    ...positions.map(position => orderOf(position, metadataOf)).flatMap(({ base, quote }) => [base, quote]),
  ]);
}
