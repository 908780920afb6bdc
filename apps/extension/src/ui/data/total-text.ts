// The wallet's total, and the worth of its parts, in words.
import { counted, duration, isUnnamed, showRoughly, unitOf } from '@gloam/protocol';
import { tokenOf } from '@gloam/protocol/portfolio';
import type { Total, Valuation } from '@gloam/services';

const PART_NAMES = { balances: 'Balances', stake: 'Stake', positions: 'Positions', auctions: 'Auctions' };

const inUnit = ({ unit }: Total, amount: bigint): string =>
  showRoughly({ amount, assetId: unit.penumbraAssetId!, metadata: unit });

export const showWorth = (total: Total, worth: bigint): string => `${worth > 0n ? '≈ ' : ''}${inUnit(total, worth)}`;

export const showPriceAge = ({ priceAgeSeconds }: Valuation): string | undefined =>
  priceAgeSeconds === undefined ? undefined : duration(priceAgeSeconds);

/** The parts that are not zero, such as "Stake 120 UM". */
export const showParts = (total: Total): string[] =>
  (Object.keys(PART_NAMES) as (keyof Total['parts'])[])
    .filter(part => total.parts[part] > 0n)
    .map(part => `${PART_NAMES[part]} ${inUnit(total, total.parts[part])}`);

/** What the total leaves out, or an empty string. */
export function showUncounted({ unpriced, unknownOrders }: Total): string {
  const canName =
    unpriced.length <= 2 && unpriced.every(({ metadata }) => !isUnnamed(metadata) && !tokenOf(metadata?.base));
  const assets = canName ? unpriced.map(asset => unitOf(asset).name).join(' and ') : counted(unpriced.length, 'asset');
  const parts = [
    unpriced.length > 0 && `${assets} with no price`,
    unknownOrders > 0 && `${unknownOrders} of your positions and auctions, not looked up`,
  ];
  return parts.filter(Boolean).join(', or ');
}
