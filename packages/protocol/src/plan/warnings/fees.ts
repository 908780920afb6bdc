import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { feeAssetOf } from '../../assets.ts';
import { type Gas, gasOf, tierFee } from '../../gas.ts';
import type { Flow } from '../actions/flows.ts';
import { CLAIM_GAS, readSwap } from '../actions/swaps.ts';
import { show } from '../actions/words.ts';
import type { PlanContext } from '../state.ts';
import type { WarningContext, Warning } from './context.ts';

/** A fee above the highest tier is money burned. It is public too, and marks the transaction out. */
function judge(name: string, fee: Flow, gas: Gas, context: PlanContext): Warning[] {
  const prices = [context.gasPrices, ...context.altGasPrices].find(each => feeAssetOf(each).equals(fee.assetId));
  if (!prices) return [{ kind: 'fee', text: `${name} is ${show(fee, context)}, in which the chain takes no fees.` }];
  if (fee.amount <= tierFee(gas, prices, FeeTier_Tier.HIGH)) return [];
  const usual = show({ ...fee, amount: tierFee(gas, prices, FeeTier_Tier.LOW) }, context);
  return [{ kind: 'fee', text: `${name} of ${show(fee, context)} is unusually high: ${usual} would do.` }];
}

export function feeWarnings({ plan, review, context }: WarningContext): Warning[] {
  // A claim pays what its swap put by, and nothing else can be done with that.
  const isPrepaid = plan.actions.every(({ action }) => action.case === 'swapClaim');
  return [
    ...(isPrepaid ? [] : judge('The fee', review.fee, gasOf(plan.actions), context)),
    ...plan.actions.flatMap(({ action }) =>
      action.case === 'swap'
        ? judge("The swap's prepaid fee", readSwap(action.value.swapPlaintext).claimFee, CLAIM_GAS, context)
        : [],
    ),
  ];
}
