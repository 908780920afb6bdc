// The request to an offline signer and its reply, in Zigner's format. A QR code carries the bytes, and text carries
// them in hex.
import { bytesToNumberLE, equalBytes, numberToBytesLE } from '@noble/curves/utils.js';
import { bytesToHex, concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import {
  type AuthorizationData,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { GloamError, ifValid } from '../errors.ts';
import { decodeText } from '../saved-text.ts';
import { authorizationOf, type ListsByActionKind, randomizersOf, signaturesIn } from './signatures.ts';

const PRELUDE = Uint8Array.of(0x53, 0x03, 0x10);
const HASH_BYTES = 64;
const RANDOMIZER_BYTES = 32;
const SIGNATURE_BYTES = 64;
/** The limit on a message's text. The largest plan that the chain accepts needs about a third of it. */
const MAX_MESSAGE_LENGTH = 1024 * 1024;

export interface OfflineRequest {
  plan: TransactionPlan;
  denominations: string[];
  effectHash: Uint8Array;
}

const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);
const sized = (width: number, bytes: Uint8Array) => concatBytes(numberToBytesLE(bytes.length, width), bytes);
const listOf = (width: number, items: Uint8Array[]) => concatBytes(numberToBytesLE(items.length, width), ...items);

export function checkMessageLength(length: number): void {
  if (length > MAX_MESSAGE_LENGTH) throw refuse('This is over 1 MiB, far more than any signer sends.');
}

/** Converts a scanned code or a saved file to the text that a user would paste. Binary content becomes hex. */
export function messageIn(bytes: Uint8Array): string {
  checkMessageLength(bytes.length);
  const text = decodeText(bytes);
  return /[^\P{Control}\s]/u.test(text) ? bytesToHex(bytes) : text;
}

function readerOf(typed: string, kind: 'request' | 'reply') {
  checkMessageLength(typed.length);
  const hex = typed.replace(/[\s"'`“”\p{Default_Ignorable_Code_Point}]/gu, '');
  if (!/^[\da-f]+$/i.test(hex)) throw refuse(`This is not an offline signer's ${kind}.`);
  const bytes = hexToBytes(hex.slice(0, hex.length & ~1));
  const isRequest = equalBytes(bytes.subarray(0, 3), PRELUDE);
  if (isRequest !== (kind === 'request')) {
    throw refuse(
      isRequest
        ? 'This is the request. Give Gloam the reply that the signer makes from it.'
        : 'This is not a request to sign on Penumbra.',
    );
  }
  let at = isRequest ? PRELUDE.length : 0;
  function take(length: number): Uint8Array {
    if (at + length > bytes.length) throw refuse(`This ${kind} is cut off.`);
    const taken = bytes.slice(at, at + length);
    at += length;
    return taken;
  }
  const count = (width: number) => Number(bytesToNumberLE(take(width)));
  return {
    take,
    count,
    /** Reads the three lists, one for each kind of signed action, that end both messages. */
    lists: (itemBytes: number): ListsByActionKind => {
      const lists = [0, 1, 2].map(() => Array.from({ length: count(2) }, () => take(itemBytes)));
      if (at * 2 < hex.length) throw refuse(`This ${kind} has more after its end.`);
      return lists;
    },
  };
}

export function formatRequest({ plan, denominations, effectHash }: OfflineRequest): string {
  const names = denominations
    .map(utf8ToBytes)
    .filter(({ length }) => length < 256)
    .slice(0, 255);
  return bytesToHex(
    concatBytes(
      PRELUDE,
      sized(1, utf8ToBytes(plan.transactionParameters?.chainId ?? '')),
      listOf(
        1,
        names.map(name => sized(1, name)),
      ),
      sized(4, plan.toBinary()),
      effectHash,
      ...randomizersOf(plan).map(list => listOf(2, list)),
    ),
  );
}

/** The request's effect hash is not checked here, so the caller must compute its own. */
export function parseRequest(typed: string): OfflineRequest {
  const { take, count, lists } = readerOf(typed, 'request');
  const text = () => new TextDecoder().decode(take(count(1)));
  const chainId = text();
  const denominations = Array.from({ length: count(1) }, text);
  const bytes = take(count(4));
  const effectHash = take(HASH_BYTES);
  const randomizers = lists(RANDOMIZER_BYTES);
  const plan = ifValid(() => TransactionPlan.fromBinary(bytes));
  if (!plan) throw refuse('The plan in this request is damaged.');
  if (chainId !== plan.transactionParameters?.chainId || String(randomizers) !== String(randomizersOf(plan))) {
    throw refuse('This request does not match the plan in it, so it has been altered.');
  }
  return { plan, denominations, effectHash };
}

export const formatReply = (authorization: AuthorizationData): string =>
  bytesToHex(concatBytes(authorization.effectHash!.inner, ...signaturesIn(authorization).map(list => listOf(2, list))));

export function parseReply(typed: string): AuthorizationData {
  const { take, lists } = readerOf(typed, 'reply');
  return authorizationOf(take(HASH_BYTES), lists(SIGNATURE_BYTES));
}
