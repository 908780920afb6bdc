// The events that change a payment. `key` identifies one of its transactions.
import { Gathering, message, PaymentHead, Problem, Quotes, RecordHead, withMessagesInHex } from '@gloam/storage';
import {
  AuthorizationData,
  Transaction,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import * as v from 'valibot';

const key = v.string();
/** Set if the event creates the payment. */
const head = v.optional(PaymentHead);

/** Events caused by the user, a signer or a site. They come from any thread, and each is idempotent. */
const OutsideEvent = v.variant('type', [
  v.object({
    type: v.literal('approved'),
    head,
    candidate: v.object({ ...RecordHead.entries, plan: message(TransactionPlan) }),
    isForSite: v.boolean(),
    quotes: v.optional(Quotes),
  }),
  /**
   * The transaction waits for an external signer. `gathering` has what a threshold wallet's members have sent so far.
   */
  v.object({ type: v.literal('with signer'), key, gathering: v.optional(Gathering) }),
  v.object({
    type: v.literal('signed'),
    key,
    authorization: message(AuthorizationData),
    /** The site has stopped waiting, and the user has been told that Gloam will send it. */
    isSiteGone: v.optional(v.boolean()),
  }),
  v.object({ type: v.literal('handed over'), key }),
  v.object({ type: v.literal('site left'), key }),
  /** The transaction must not be sent. This has an effect only while it has not left the wallet. */
  v.object({ type: v.literal('abandoned'), key, problem: Problem, isByUser: v.optional(v.boolean()) }),
  v.object({
    type: v.literal('broadcast'),
    head,
    record: RecordHead,
    transaction: message(Transaction),
    id: v.string(),
  }),
  /** The user allows this node to be asked about the payment's notes. */
  v.object({ type: v.literal('may ask'), node: v.string() }),
  v.object({ type: v.literal('dismissed') }),
]);
export type OutsideEvent = v.InferOutput<typeof OutsideEvent>;

/** A transaction's outcome, as proved under the validators' signatures. Each `height` is a block height. */
export type Outcome =
  | { is: 'paid'; id: string; height: number }
  | { is: 'outspent'; nullifier: string; height: number }
  /** The transaction is in no block up to this one. If it has `expired`, no later block can include it either. */
  | { is: 'unspent' | 'expired'; nullifier: string; height: number };

/** Events that the engine raises itself. */
type EngineEvent =
  | { type: 'claim planned'; head: PaymentHead; candidate: RecordHead & { plan: TransactionPlan } }
  | { type: 'claim failed'; head: PaymentHead; record: RecordHead; problem: Problem }
  | { type: 'proved'; key: string; transaction: Transaction; id: string }
  | { type: 'offering'; key: string; node: string }
  | { type: 'node answered'; key: string; answer: 'taken' | 'none' }
  | { type: 'node refused'; key: string; problem: Problem }
  | { type: 'block seen'; key: string; id: string; height: number }
  /** After a rescan, the wallet's blocks no longer show the transaction. */
  | { type: 'block undone'; key: string }
  | { type: 'state proved'; key: string; outcome: Outcome }
  | { type: 'time passed' };

export type PaymentEvent = OutsideEvent | EngineEvent;

/** Encodes an event to be sent to another thread. */
export const encodeEvent = (event: OutsideEvent): unknown => withMessagesInHex(event);
export const decodeEvent = (encoded: unknown): OutsideEvent => v.parse(OutsideEvent, encoded);
