// The two digests that a transaction's signatures cover, after the specification's "Transaction Signing" chapter.
import type { Message } from '@bufbuild/protobuf';
import { numberToBytesLE } from '@noble/curves/utils.js';
import { blake2b } from '@noble/hashes/blake2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import type { Action, TransactionBody } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

function hashPart(part: Message | undefined): Uint8Array {
  if (!part) return new Uint8Array(64);
  const typeUrl = utf8ToBytes(`/${part.getType().typeName}`);
  return blake2b(concatBytes(numberToBytesLE(typeUrl.length, 8), typeUrl, part.toBinary()));
}

/** An action with a proof keeps its effects apart from it, in a body. A validator's vote has one too, but counts whole. */
const effectsOf = ({ action }: Action): Message | undefined =>
  action.case !== 'validatorVote' && action.value && 'body' in action.value ? action.value.body : action.value;

/** What a spend signature covers: all that the transaction does, but no proof or signature. */
export const effectHash = ({ transactionParameters, memo, detectionData, actions }: TransactionBody): Uint8Array =>
  blake2b(
    concatBytes(
      ...[transactionParameters, memo, detectionData].map(hashPart),
      numberToBytesLE(actions.length, 4),
      ...actions.map(effectsOf).map(hashPart),
    ),
    { personalization: utf8ToBytes('PenumbraEfHs'.padEnd(16, '\0')) },
  );

/** What the binding signature covers: the whole body, proofs and spend signatures included. */
export const authHash = (body: TransactionBody): Uint8Array => blake2b(body.toBinary()).subarray(0, 32);
