import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { feeAssetOf } from '../../assets.ts';
import { type Gas, gasOf, tierFee } from '../../gas.ts';
import type { Flow } from '../actions/flows.ts';
import { CLAIM_GAS, readSwap } from '../actions/swaps.ts';
import { show } from '../actions/words.ts';
import type { PlanContext } from '../state.ts';
import type { WarningContext, Warning } from './context.ts';

/**
 * Warns of a fee above the highest tier. The excess is burned, and fees are public, so it also fingerprints the
 * transaction.
 */
function highFeeWarnings(name: string, fee: Flow, gas: Gas, context: PlanContext): Warning[] {
  const prices = [context.gasPrices, ...context.altGasPrices].find(each => feeAssetOf(each).equals(fee.assetId));
  if (!prices) return [{ kind: 'fee', text: `${name} is ${show(fee, context)}, in which the chain takes no fees.` }];
  if (fee.amount <= tierFee(gas, prices, FeeTier_Tier.HIGH)) return [];
  const usual = show({ ...fee, amount: tierFee(gas, prices, FeeTier_Tier.LOW) }, context);
  return [{ kind: 'fee', text: `${name} of ${show(fee, context)} is unusually high: ${usual} would do.` }];
}

export function feeWarnings({ plan, review, context }: WarningContext): Warning[] {
  // A swap claim pays the fee that its swap prepaid, which cannot be used for anything else.
  const isPrepaid = plan.actions.every(({ action }) => action.case === 'swapClaim');
  return [
    ...(isPrepaid ? [] : highFeeWarnings('The fee', review.fee, gasOf(plan.actions), context)),
    ...plan.actions.flatMap(({ action }) =>
      action.case === 'swap'
        ? highFeeWarnings("The swap's prepaid fee", readSwap(action.value.swapPlaintext).claimFee, CLAIM_GAS, context)
        : [],
    ),
  ];
}
