// What the user meant, with every transaction that it has taken so far.
import { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import * as v from 'valibot';
import { message } from './message-fields.ts';
import { TransactionRecord } from './transaction-record.ts';

/** One line of a list. The asset is as `assetKey` gives it, and the amount is base units in decimal. */
const Row = v.object({ address: v.string(), asset: v.string(), amount: v.string() });
export type Row = v.InferOutput<typeof Row>;

/** What another transaction for the payment would be planned from. */
const Intent = v.variant('kind', [
  v.object({
    kind: v.picklist(['request', 'claim']),
    request: message(TransactionPlannerRequest),
    /** The actions that a request has no field for. */
    extra: v.array(message(ActionPlan)),
    /** The block that the request's heights were counted from, if they are to move on with the chain. */
    height: v.optional(v.number()),
  }),
  v.object({ kind: v.literal('list'), account: v.number(), memo: v.string(), rows: v.array(Row) }),
  /** Gloam has only the plan or the transaction, and cannot make another. */
  v.object({ kind: v.literal('fixed') }),
]);
export type Intent = v.InferOutput<typeof Intent>;

export const PaymentHead = v.object({
  id: v.string(),
  /** The screen's name for it, if one of the wallet's own asked. */
  title: v.optional(v.string()),
  /** The site that asked for it, if one did. */
  origin: v.optional(v.string()),
  intent: Intent,
  /** If another payment does the same thing in a later block than this, it is taken to have done it for this one. */
  since: v.number(),
});
export type PaymentHead = v.InferOutput<typeof PaymentHead>;

export const Payment = v.object({
  ...PaymentHead.entries,
  /** In the order of their approval. */
  transactions: v.array(TransactionRecord),
  /** The user has taken it off Home. Whatever of it may still land is followed all the same. */
  isDismissed: v.boolean(),
});
export type Payment = v.InferOutput<typeof Payment>;
