import { checkPlan } from '@gloam/protocol/plan';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WalletCall } from '../state/call.ts';
import { planContext } from './context.ts';

/** Throws if the plan must not be signed in the current state of the chain. */
export async function checkFor(call: WalletCall, plan: TransactionPlan): Promise<void> {
  await checkPlan(plan, await planContext(call));
}
