// A payment is what the user asked for, together with every transaction that has been made for it so far.
import { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import * as v from 'valibot';
import { message } from './message-fields.ts';
import { TransactionRecord } from './transaction-record.ts';

/**
 * One recipient in a list of payments. The asset is as `assetKey` gives it, and the amount is base units in decimal.
 */
const Row = v.object({ address: v.string(), asset: v.string(), amount: v.string() });
export type Row = v.InferOutput<typeof Row>;

/** What is needed to plan another transaction for the payment. */
const Intent = v.variant('kind', [
  v.object({
    kind: v.picklist(['request', 'claim']),
    request: message(TransactionPlannerRequest),
    /** The actions that a planner request has no field for. */
    extra: v.array(message(ActionPlan)),
    /**
     * The height that the request's own heights are relative to. If it is set, they are shifted when it is replanned.
     */
    height: v.optional(v.number()),
  }),
  v.object({ kind: v.literal('list'), account: v.number(), memo: v.string(), rows: v.array(Row) }),
  /** Gloam has only the plan or the transaction, and cannot make another. */
  v.object({ kind: v.literal('fixed') }),
]);
export type Intent = v.InferOutput<typeof Intent>;

export const PaymentHead = v.object({
  id: v.string(),
  /** Its title, if one of the wallet's own screens started it. */
  title: v.optional(v.string()),
  /** The site that asked for it, if one did. */
  origin: v.optional(v.string()),
  intent: Intent,
  /** A block height. Another payment that does the same thing after this block counts as having fulfilled this one. */
  since: v.number(),
});
export type PaymentHead = v.InferOutput<typeof PaymentHead>;

export const Payment = v.object({
  ...PaymentHead.entries,
  /** In the order of their approval. */
  transactions: v.array(TransactionRecord),
  /** The user has removed it from Home. Any transaction of it that could still be included is tracked regardless. */
  isDismissed: v.boolean(),
});
export type Payment = v.InferOutput<typeof Payment>;
