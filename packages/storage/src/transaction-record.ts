// One transaction of a payment, from its approval to its proved outcome.
import type { ErrorCode } from '@gloam/protocol';
import {
  AuthorizationData,
  Transaction,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import * as v from 'valibot';
import { message } from './message-fields.ts';

export const Problem = v.object({ code: v.custom<ErrorCode>(code => typeof code === 'string'), message: v.string() });
export type Problem = v.InferOutput<typeof Problem>;

/** What the members of a threshold wallet have sent so far. None of it is secret. */
export const Gathering = v.object({
  first: v.array(v.string()),
  packages: v.optional(v.string()),
  second: v.array(v.string()),
});

/** What its swaps were expected to give when the user approved. */
export const Quotes = v.array(v.object({ direction: v.string(), output: v.optional(v.string()), text: v.string() }));

/** The fields that stay the same at every stage. */
export const RecordHead = v.object({
  key: v.string(),
  /** The nullifiers of the wallet's notes and swaps that it spends, in hex. */
  nullifiers: v.array(v.string()),
  /** The rows of its payment that it pays. A payment that is not a list has only row 0. A cancellation pays none. */
  rows: v.array(v.number()),
  /** The site that asked for it, if one did. */
  origin: v.optional(v.string()),
});
export type RecordHead = v.InferOutput<typeof RecordHead>;

const atEveryStage = {
  ...RecordHead.entries,
  /** When it reached this stage, in milliseconds since 1970. */
  time: v.number(),
};

const beforeSending = {
  ...atEveryStage,
  plan: message(TransactionPlan),
  /** The site gets the transaction, and Gloam sends nothing unless the site asks. */
  isForSite: v.boolean(),
  /** Its signer is outside Gloam, and may take days. */
  isOutside: v.boolean(),
};

const withSignatures = {
  ...beforeSending,
  authorization: message(AuthorizationData),
  /** The site has been given the signatures or the transaction, so it can send it without Gloam. */
  isHandedOver: v.boolean(),
};

const NoteAt = v.object({ nullifier: v.string(), height: v.number() });

/** A transaction that a site built by itself has no plan. Ids are in hex. */
const afterLeaving = {
  ...atEveryStage,
  plan: v.optional(message(TransactionPlan)),
  authorization: v.optional(message(AuthorizationData)),
  transaction: v.optional(message(Transaction)),
  id: v.optional(v.string()),
  /** The URLs of the nodes that have seen the transaction. No other node is asked about its notes. */
  nodes: v.array(v.string()),
  /** One of its notes was proved unspent after this block, so the transaction is in no block up to that one. */
  unspentAt: v.optional(NoteAt),
};

const built = { transaction: message(Transaction), id: v.string() };
const landed = { id: v.string(), height: v.number(), wasInDoubt: v.boolean() };

const ended = {
  ...atEveryStage,
  plan: v.optional(message(TransactionPlan)),
  /** Kept only if there is no plan to say what it pays. */
  transaction: v.optional(message(Transaction)),
};

export const TransactionRecord = v.variant('stage', [
  v.object({
    stage: v.literal('signing'),
    ...beforeSending,
    gathering: v.optional(Gathering),
    quotes: v.optional(Quotes),
  }),
  v.object({ stage: v.literal('signed'), ...withSignatures }),
  v.object({ stage: v.literal('proved'), ...withSignatures, ...built }),
  v.object({
    stage: v.literal('sent'),
    ...afterLeaving,
    ...built,
    /** Whether the node has said that it has the transaction. */
    answer: v.picklist(['awaited', 'taken', 'none']),
  }),
  v.object({
    stage: v.literal('in doubt'),
    ...afterLeaving,
    /**
     * - `silent`: it has not appeared in a block.
     * - `refused`: the node rejected it.
     * - `kept`: a site has it and has not sent it.
     * - `disputed`: a node's proof contradicted its own block.
     */
    doubt: v.picklist(['silent', 'refused', 'kept', 'disputed']),
    problem: v.optional(Problem),
  }),
  /** The node reports it in a block, but that is not proved yet. */
  v.object({ stage: v.literal('in block'), ...afterLeaving, ...landed }),
  /** Its inclusion is proved by the validators' signatures. */
  v.object({ stage: v.literal('paid'), ...ended, ...landed }),
  /** It never left the wallet, or the validators' signatures show that it can never be included. */
  v.object({
    stage: v.literal('dead'),
    ...ended,
    id: v.optional(v.string()),
    problem: Problem,
    /** The note that another transaction was proved to have spent. */
    outspent: v.optional(NoteAt),
    unspentAt: afterLeaving.unspentAt,
  }),
]);
export type TransactionRecord = v.InferOutput<typeof TransactionRecord>;

export type Stage = TransactionRecord['stage'];
export type AtStage<Some extends Stage> = Extract<TransactionRecord, { stage: Some }>;
