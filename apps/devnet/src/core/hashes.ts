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

/**
 * The effecting data of an action. An action with a proof keeps that data in `body`, apart from the proof. A validator
 * vote also has a `body`, but the whole action is hashed.
 */
function effectsOf({ action }: Action): Message | undefined {
  if (action.case === 'validatorVote') return action.value;
  return action.value && 'body' in action.value ? action.value.body : action.value;
}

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
