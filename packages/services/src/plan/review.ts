import { type PlanReview, reviewPlan } from '@gloam/protocol/plan/review';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WalletCall } from '../call.ts';
import { planContext } from './context.ts';

/** Explains a plan against the chain as it is now, or throws the reason that it must not be signed. */
export const reviewFor = async (call: WalletCall, plan: TransactionPlan): Promise<PlanReview> =>
  reviewPlan(plan, await planContext(call));
