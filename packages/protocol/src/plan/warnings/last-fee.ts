import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { feeAssetOf, isMoney, type Quantity, quantityOf } from '../../assets.ts';
import { ORDINARY_GAS, tierFee } from '../../gas.ts';
import { holdingsOf } from '../../portfolio/holdings.ts';
import { netOf } from '../../values.ts';
import { tradedBy } from './assets.ts';
import type { WarningContext, Warning } from './context.ts';

/**
 * Warns if the plan leaves an account unable to pay a fee while it still holds stake, a position or another asset, none
 * of which can be moved without one.
 */
export function lastFeeWarnings({ plan, review, context }: WarningContext): Warning[] {
  const allPrices = [context.gasPrices, ...context.altGasPrices];
  const paysFees = (assetId: AssetId) => allPrices.some(prices => feeAssetOf(prices).equals(assetId));
  const held = holdingsOf(context.notes);
  const locksUp = plan.actions.some(({ action }) =>
    /^(positionOpen|actionDutchAuctionSchedule|proposalSubmit)/.test(action.case ?? ''),
  );
  const bought = plan.actions.filter(({ action }) => action.case === 'swap').flatMap(tradedBy);

  return [...new Set(review.spent.map(({ account }) => account))].flatMap((account): Warning[] => {
    const after = netOf<Quantity>([
      ...held
        .filter(each => each.account === account)
        .map(({ amount, assetId }) => quantityOf(amount, assetId, context.metadataOf)),
      ...review.changes.filter(each => each.account === account).map(({ value }) => value),
    ]).filter(isMoney);
    const canPay = allPrices.some(prices => {
      const left = after.find(({ assetId }) => feeAssetOf(prices).equals(assetId))?.amount ?? 0n;
      return left >= tierFee(ORDINARY_GAS, prices, FeeTier_Tier.LOW);
    });
    const sells = (assetId: AssetId) => review.spent.some(({ value }) => value.assetId.equals(assetId));
    const buys = bought.filter(assetId => !sells(assetId) || !paysFees(assetId));
    const isStranded = locksUp || buys.length > 0 || after.some(({ assetId }) => !paysFees(assetId));
    if (canPay || !isStranded || buys.some(paysFees)) return [];
    const text = `This leaves account ${account} no UM for fees. What else it holds cannot be moved, unstaked or collected until it gets some.`;
    return [{ kind: 'last fee', text }];
  });
}
