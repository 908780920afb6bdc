import type { JsonValue, PartialMessage } from '@bufbuild/protobuf';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { createContext, use } from 'react';
import { command } from '../commands.ts';
import { view } from '../services.ts';

/**
 * Plans, and then shows the transactions' way to a block. It rejects if planning fails. It gives true once all are
 * confirmed, and false if the user gives up on a failure. `plan` is called again if the user replaces a stale plan.
 *
 * With the `draft` that it was typed in, it empties that and gives true as soon as all are signed: from then on they go
 * through by themselves, and a form that was still filled in would invite paying twice.
 */
export type Transact = (
  title: string,
  plan: () => Promise<TransactionPlan[]>,
  draft?: { name: string; clear: () => void },
) => Promise<boolean>;

export const TransactContext = createContext<Transact | undefined>(undefined);

export const useTransact = (): Transact => use(TransactContext)!;

/** The one plan that does what `request` asks, from an account. */
export async function planned(
  account: number,
  request: PartialMessage<TransactionPlannerRequest>,
): Promise<[TransactionPlan]> {
  return [(await view.transactionPlanner({ source: { account }, ...request })).plan!];
}

export const plansFrom = (plans: JsonValue[]): TransactionPlan[] =>
  plans.map(plan => TransactionPlan.fromJson(plan, jsonOptions));

/** What a transaction's record was planned from, planned anew. */
export const plannedAgain = (key: string): Promise<TransactionPlan[]> => command('planAgain', { key }).then(plansFrom);

/** The one plan for an action that ViewService's request has no field for. */
export async function plannedAction(
  account: number,
  action: PartialMessage<ActionPlan>['action'],
): Promise<[TransactionPlan]> {
  const plan = await command('planAction', { account, action: new ActionPlan({ action }).toJson(jsonOptions) });
  return [TransactionPlan.fromJson(plan, jsonOptions)];
}
