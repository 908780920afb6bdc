import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { assetKey, feeAssetOf } from '../../assets.ts';
import { explainDust, isDust } from '../dust.ts';
import { notesByAsset, spentPositions } from '../select-notes.ts';
import type { WarningContext, Warning } from './context.ts';

/** Explains why a plan that empties an account of the fee asset still leaves some dust behind. */
export function dustWarnings({ plan, review: { fee, spent, recipients }, context }: WarningContext): Warning[] {
  const isFeeAsset = ({ value }: (typeof spent | typeof recipients)[number]) => value.assetId.equals(fee.assetId);
  const account = spent.find(isFeeAsset)?.account;
  const prices = [context.gasPrices, ...context.altGasPrices].find(each => feeAssetOf(each).equals(fee.assetId));
  if (account === undefined || !prices || recipients.some(each => isFeeAsset(each) && each.account === account))
    return [];
  const taken = new Set(spentPositions(plan));
  const left = notesByAsset(context.notes, account)
    .get(assetKey(fee.assetId))
    ?.filter(({ record }) => !taken.has(record.position));
  // A plan does not record its fee tier, so assume the highest, which treats the most notes as dust.
  const isAllDust = left?.length && left.every(note => isDust(note, prices, FeeTier_Tier.HIGH));
  return isAllDust ? [{ kind: 'dust', text: explainDust(left, fee) }] : [];
}
