// The effect hash, which a transaction's signatures cover. It commits to all that the transaction does, but not to its
// proofs.
import type { Message } from '@bufbuild/protobuf';
import { numberToBytesLE } from '@noble/curves/utils.js';
import { blake2b } from '@noble/hashes/blake2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import type { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import {
  Action,
  AuthorizationData,
  Transaction,
  TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { expand } from '../blake.ts';
import { loadOfficial } from '../official/load.ts';
import { parseViewingKey } from '../viewing-key.ts';
import { provenBodyOf } from './bodies.ts';

const HASH_BYTES = 64;
/** The effect hash does not cover the anchor, so a placeholder is enough. */
const NO_WITNESS = new WitnessData({ anchor: { inner: new Uint8Array(32) } }).toBinary();

function hashOfPart(part: Message | undefined): Uint8Array {
  if (!part) return new Uint8Array(HASH_BYTES);
  const url = utf8ToBytes(`/${part.getType().typeName}`);
  return blake2b(concatBytes(numberToBytesLE(url.length, 8), url, part.toBinary()));
}

/** Computes the effect hash without a spend key or a witness. The plan must have passed its review. */
export async function effectHashOf(
  plan: TransactionPlan,
  fullViewingKey: FullViewingKey,
): Promise<Uint8Array<ArrayBuffer>> {
  const official = await loadOfficial();
  const key = parseViewingKey(fullViewingKey);
  // The official module encrypts the memo, makes the clues, and builds each action that has no proof.
  const frame = new TransactionPlan({ ...plan, actions: [] }).toBinary();
  const unsigned = new AuthorizationData({ effectHash: { inner: new Uint8Array(HASH_BYTES) } }).toBinary();
  const { body } = Transaction.fromBinary(official.build_parallel([], frame, NO_WITNESS, unsigned));
  const actions = plan.actions.map(
    action =>
      provenBodyOf(action, key, plan.memo?.key ?? new Uint8Array(32)) ??
      Action.fromBinary(official.build_action(frame, action.toBinary(), fullViewingKey.toBinary(), NO_WITNESS)).action
        .value,
  );
  const parts = [body?.transactionParameters, body?.memo, body?.detectionData].map(hashOfPart);
  return Uint8Array.from(
    expand('PenumbraEfHs', concatBytes(...parts, numberToBytesLE(actions.length, 4), ...actions.map(hashOfPart))),
  );
}
