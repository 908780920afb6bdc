import type { PartialMessage } from '@bufbuild/protobuf';
import type { Order } from '@gloam/wallet';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';

export type PlannerRequest = PartialMessage<TransactionPlannerRequest>;
type RequestOrder = Extract<Order, { kind: 'request' }>;

/** An order for a planner request, paid from an account. */
export const requestOrder = (account: number, request: PlannerRequest): RequestOrder => ({
  kind: 'request',
  request: new TransactionPlannerRequest({ source: { account }, ...request }).toJson(jsonOptions),
});

/** An order for an action that ViewService's request has no field for. */
export const actionOrder = (account: number, action: PartialMessage<ActionPlan>['action']): RequestOrder => ({
  ...requestOrder(account, {}),
  extra: [new ActionPlan({ action }).toJson(jsonOptions)],
});
