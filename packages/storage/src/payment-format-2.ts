// Formats 1 and 2 stored one record for each transaction. Each is read as a payment of its own.
// Their outcomes were never proved, so a transaction that had left the wallet is read as unsettled until one is.
import { nullifiersIn } from '@gloam/protocol';
import {
  ActionPlan,
  AuthorizationData,
  Transaction,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import * as v from 'valibot';
import { message } from './message-fields.ts';
import type { Intent, Payment } from './payment.ts';
import { Gathering, Problem, type TransactionRecord } from './transaction-record.ts';

const Format2 = v.object({
  key: v.string(),
  stage: v.picklist(['signing', 'signed', 'proved', 'sent', 'in doubt', 'confirmed', 'replaced', 'failed']),
  time: v.number(),
  nullifiers: v.array(v.string()),
  origin: v.optional(v.string()),
  title: v.optional(v.string()),
  isForSite: v.optional(v.boolean()),
  isReplacement: v.optional(v.boolean()),
  recipe: v.optional(v.object({ request: message(TransactionPlannerRequest), extra: v.array(message(ActionPlan)) })),
  plan: v.optional(message(TransactionPlan)),
  authorization: v.optional(message(AuthorizationData)),
  gathering: v.optional(Gathering),
  transaction: v.optional(message(Transaction)),
  id: v.optional(v.string()),
  answer: v.optional(v.picklist(['awaited', 'taken', 'none'])),
  height: v.optional(v.number()),
  problem: v.optional(Problem),
  isDismissed: v.optional(v.boolean()),
});
type Format2 = v.InferOutput<typeof Format2>;

/** Format 1 kept only transactions that had been sent. */
const Format1 = v.pipe(
  v.tuple([v.string(), message(Transaction), v.string(), v.number()]),
  v.transform(([id, transaction, , time]): Format2 => {
    return { key: id, stage: 'sent', time, nullifiers: nullifiersIn(transaction), transaction, id };
  }),
);

/**
 * Only this message tells a record that was built but never sent from one that was sent and seemed to lose a conflict.
 */
const NEVER_SENT = 'Gloam was closed before it had sent this';

function recordOf(old: Format2): TransactionRecord {
  const { stage, key, nullifiers, origin, time, plan, authorization, transaction, id, height, problem } = old;
  const head = { key, nullifiers, origin, time, rows: [0] };
  const isForSite = old.isForSite ?? false;
  const signed = { ...head, isForSite, isOutside: false, isHandedOver: isForSite };
  const left = { ...head, plan, authorization, transaction, id, nodes: [] };

  if (stage === 'signing' && plan)
    return { ...head, stage, plan, isForSite, isOutside: true, gathering: old.gathering };
  if (stage === 'signed' && plan && authorization) return { ...signed, stage, plan, authorization };
  if (stage === 'proved' && plan && authorization && transaction && id)
    return { ...signed, stage, plan, authorization, transaction, id };
  if (stage === 'sent' && transaction && id)
    return { ...left, stage, transaction, id, answer: old.answer ?? 'awaited' };
  if (stage === 'confirmed' && id && height) return { ...left, stage: 'in block', id, height, wasInDoubt: false };
  if (stage !== 'failed' || !problem) return { ...left, stage: 'in doubt', doubt: 'silent' };

  if (old.answer) return { ...left, stage: 'in doubt', doubt: 'refused', problem };
  if (isForSite && authorization) return { ...left, stage: 'in doubt', doubt: 'kept' };
  if (transaction && !problem.message.startsWith(NEVER_SENT)) return { ...left, stage: 'in doubt', doubt: 'silent' };
  return { ...head, stage: 'dead', plan, problem };
}

function intentOf({ key, stage, recipe, isReplacement }: Format2): Intent {
  // A failed replacement is not planned again: the original may have been paid, and its record may be gone.
  if (!recipe || (isReplacement && stage === 'failed')) return { kind: 'fixed' };
  return { kind: key.startsWith('claim ') ? 'claim' : 'request', ...recipe };
}

export const OlderRecord = v.pipe(
  v.union([Format1, Format2]),
  v.transform((old): Payment => ({
    id: old.key,
    title: old.title,
    origin: old.origin,
    intent: intentOf(old),
    since: 0,
    transactions: [recordOf(old)],
    isDismissed: old.isDismissed ?? (old.stage === 'confirmed' || old.stage === 'replaced'),
  })),
);
