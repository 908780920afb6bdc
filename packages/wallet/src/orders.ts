// Turns a screen's orders into payments, and plans each payment's next transaction.
import type { JsonValue } from '@bufbuild/protobuf';
import { assetKey, fromAmount, GloamError } from '@gloam/protocol';
import type { SignerLimits } from '@gloam/protocol/signing';
import {
  AlreadyPaying,
  availableIn,
  newPayment,
  certainRowStates,
  fundsOf,
  isPaid,
  type OpenWallet,
  partsFor,
  paymentOfList,
  planFor,
  planPart,
  planSweep,
  rowsToPay,
  statesOfRows,
  type WalletCall,
} from '@gloam/services';
import type { Intent, Payment, Row } from '@gloam/storage';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';

export interface ListOrder {
  account: number;
  memo: string;
  rows: Row[];
  /** The user means to pay the rows again, so only what is paid after this block counts. */
  repeatsAfter?: number;
}

/** Messages are protobuf JSON. */
export type Order =
  | {
      kind: 'request';
      request: JsonValue;
      /** The actions that a request has no field for. */
      extra?: JsonValue[];
      /** If the request's only output is the whole available balance, the fee is deducted from it. */
      mayBeWhole?: boolean;
      /** The form was filled in from a payment link. */
      isLink?: boolean;
    }
  | ({ kind: 'list' } & ListOrder)
  | { kind: 'sweep'; account: number };

/** A payment that needs a transaction. It is not stored until its first transaction is approved. */
export interface PaymentTask {
  payment: Payment;
  isLink?: boolean;
  /** Set for a payment that cannot be planned again. */
  plan?: TransactionPlan;
}

export interface Planned {
  plan: TransactionPlan;
  rows: number[];
  /** About how many more transactions the payment needs after this one. */
  partsLeft: number;
}

async function requestOf(
  wallet: OpenWallet,
  order: Extract<Order, { kind: 'request' }>,
): Promise<TransactionPlannerRequest> {
  const request = TransactionPlannerRequest.fromJson(order.request, jsonOptions);
  const [only, ...others] = request.outputs;
  if (!order.mayBeWhole || !only?.value || others.length > 0) return request;
  const available = availableIn(await fundsOf(wallet), request.source?.account ?? 0, assetKey(only.value.assetId));
  if (fromAmount(only.value.amount) !== available) return request;
  return new TransactionPlannerRequest({
    ...request,
    outputs: [],
    spends: [{ address: only.address, value: only.value }],
  });
}

/** The first payment gets `id`, and the others get ids derived from it. */
export async function tasksFor(
  call: WalletCall,
  { id, title, orders }: { id: string; title: string; orders: Order[] },
  { maxActions }: SignerLimits,
): Promise<PaymentTask[]> {
  const { wallet } = call;
  const { payments, provenHeight: since = 0, height = 0n } = await wallet.records();
  if (payments.has(id)) throw new AlreadyPaying();
  const tasks: PaymentTask[] = [];
  const names = () => ({ id: tasks.length === 0 ? id : `${id} ${tasks.length}`, title });
  for (const order of orders) {
    if (order.kind === 'list') {
      const { account, memo, rows, repeatsAfter } = order;
      if (rows.length === 0) throw new GloamError('invalid_argument', 'The list has nobody to pay.');
      const list = { kind: 'list', account, memo, rows } as const;
      tasks.push({ payment: await paymentOfList(wallet, list, { ...names(), repeatsAfter }) });
    } else if (order.kind === 'sweep') {
      for (const plan of await planSweep(call, order.account, maxActions))
        tasks.push({ payment: newPayment({ ...names(), intent: { kind: 'fixed' }, since }), plan });
    } else {
      const extra = (order.extra ?? []).map(action => ActionPlan.fromJson(action, jsonOptions));
      const intent: Intent = {
        kind: 'request',
        request: await requestOf(wallet, order),
        extra,
        height: Number(height),
      };
      tasks.push({ payment: newPayment({ ...names(), intent, since }), isLink: order.isLink });
    }
  }
  return tasks;
}

/** Shifts each auction's heights, so that one which is planned again keeps its original delay before starting. */
function shiftAuctions(request: TransactionPlannerRequest, blocks: bigint): TransactionPlannerRequest {
  const moved = request.clone();
  for (const { description } of moved.dutchAuctionScheduleActions) {
    if (!description) continue;
    description.startHeight += blocks;
    description.endHeight += blocks;
  }
  return moved;
}

/** Throws if nothing of the payment is due. */
export async function planNext(
  call: WalletCall,
  { payment, plan }: PaymentTask,
  limits: SignerLimits,
): Promise<Planned> {
  const { intent } = payment;
  if (intent.kind === 'fixed') {
    if (!plan) throw new GloamError('failed_precondition', 'Gloam did not plan this, so it cannot plan it again.');
    return { plan, rows: [0], partsLeft: 0 };
  }
  if (intent.kind !== 'list') {
    const { height = 0n } = await call.wallet.records();
    const request = shiftAuctions(intent.request, intent.height === undefined ? 0n : height - BigInt(intent.height));
    return { plan: await planFor(call, request, intent.extra), rows: [0], partsLeft: 0 };
  }
  const due = rowsToPay(await certainRowStates(call, payment));
  if (due.length === 0) {
    const waiting = 'None of these is due here: each has been paid, or belongs to a payment that Home shows.';
    const isAllPaid = (await statesOfRows(call, payment, intent.rows)).every(isPaid);
    throw new GloamError('failed_precondition', isAllPaid ? 'All of these have been paid.' : waiting);
  }
  const part = await planPart(call, intent, due, limits);
  const left = due.slice(part.rows.length).map(row => intent.rows[row]!);
  return { ...part, partsLeft: partsFor(left, limits) };
}
