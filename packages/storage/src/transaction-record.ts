// The one record that follows a transaction from its approval to its block.
import { Message } from '@bufbuild/protobuf';
import type { ErrorCode } from '@gloam/protocol/errors';
import { nullifiersIn } from '@gloam/protocol/view/transaction';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import {
  ActionPlan,
  AuthorizationData,
  Transaction,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import * as v from 'valibot';
import { fromJson, type Table, toJson } from './table.ts';

const message = <T>(type: { fromBinary(bytes: Uint8Array): T }) =>
  v.pipe(
    v.string(),
    v.transform(hex => type.fromBinary(hexToBytes(hex))),
  );

const TransactionRecord = v.object({
  key: v.string(),
  /** A record is stored from `signing` on. Until then it is in memory. Only a signer outside Gloam needs that stage. */
  stage: v.picklist([
    'shown',
    'approved',
    'signing',
    'signed',
    'proved',
    'sent',
    'in doubt',
    'confirmed',
    'replaced',
    'failed',
  ]),
  /** When it reached that stage, in milliseconds since 1970. */
  time: v.number(),
  /** Of the wallet's notes and swaps that it spends, in hex. The record holds these. */
  nullifiers: v.array(v.string()),
  /** The site that asked for it, if one did. */
  origin: v.optional(v.string()),
  /** The screen's name for it, if one of the wallet's own asked. */
  title: v.optional(v.string()),
  /** The site gets the transaction, and Gloam sends nothing unless the site asks. */
  isForSite: v.optional(v.boolean()),
  /** It spends a note of a transaction that is in doubt. */
  isReplacement: v.optional(v.boolean()),
  /** What Gloam planned it from, so that it can be planned again. */
  recipe: v.optional(v.object({ request: message(TransactionPlannerRequest), extra: v.array(message(ActionPlan)) })),
  /** A transaction that a site built by itself has neither of these two. */
  plan: v.optional(message(TransactionPlan)),
  authorization: v.optional(message(AuthorizationData)),
  /** What the members of a threshold wallet have sent so far. None of it is secret. */
  gathering: v.optional(
    v.object({ first: v.array(v.string()), packages: v.optional(v.string()), second: v.array(v.string()) }),
  ),
  transaction: v.optional(message(Transaction)),
  /** The transaction's, in hex. */
  id: v.optional(v.string()),
  /** Whether the node has said that it has the transaction. Set once it has been offered to one. */
  answer: v.optional(v.picklist(['awaited', 'taken', 'none'])),
  /** Of its block. */
  height: v.optional(v.number()),
  problem: v.optional(v.object({ code: v.custom<ErrorCode>(code => typeof code === 'string'), message: v.string() })),
  /** The user, or the site that asked, has been told how it ended. */
  isDismissed: v.optional(v.boolean()),
});
export type TransactionRecord = v.InferOutput<typeof TransactionRecord>;

/** Format 1 kept only transactions that had been sent. */
const Broadcast = v.pipe(
  v.tuple([v.string(), message(Transaction), v.string(), v.number()]),
  v.transform(([id, transaction, , time]): TransactionRecord => ({
    key: id,
    stage: 'sent',
    time,
    nullifiers: nullifiersIn(transaction),
    transaction,
    id,
    answer: 'awaited',
  })),
);

function plain(value: unknown): unknown {
  if (value instanceof Message) return bytesToHex(value.toBinary());
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, plain(field)]));
}

export const transactionRecords: Table<TransactionRecord> = {
  // Format 1's name for the table.
  name: 'broadcasts',
  id: ({ key }) => key,
  encode: record => toJson(plain(record)),
  decode: bytes => v.parse(v.union([Broadcast, TransactionRecord]), fromJson(bytes)),
};
