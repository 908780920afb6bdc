import { type PlanReview, reviewPlan } from '@gloam/protocol/plan/review';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WalletCall } from '../call.ts';
import { planContext } from '../wallet/plan-context.ts';

/** Explains a plan against the chain as it is now, or throws the reason that it must not be signed. */
export async function reviewFor({ wallet }: WalletCall, plan: TransactionPlan): Promise<PlanReview> {
  return reviewPlan(plan, planContext(wallet, await wallet.records()));
}
