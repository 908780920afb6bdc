import type { PartialMessage } from '@bufbuild/protobuf';
import { encryptNote } from '@gloam/crypto-wasm';
import { toAmount } from '@gloam/protocol';
import { numberToBytesLE } from '@noble/curves/utils.js';
import { blake2b } from '@noble/hashes/blake2.js';
import { utf8ToBytes } from '@noble/hashes/utils.js';
import { StatePayload } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { type CommitmentSource, EventCommitment } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import {
  Note,
  type NotePayload,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { StateDelta } from '../state/delta.ts';
import { commitmentOf } from './commitments.ts';

type Source = NonNullable<PartialMessage<CommitmentSource>['source']>;
type Payload = PartialMessage<StatePayload>['statePayload'];

export const FROM_GENESIS: Source = { case: 'genesis', value: {} };

/** A note that the chain itself makes. */
export interface Mint {
  address: Uint8Array;
  assetId: Uint8Array;
  amount: bigint;
}

const nextPosition = ({ pending }: StateDelta): bigint => pending.firstPosition + BigInt(pending.payloads.length);

/** A compact block says that a payload came from a transaction, but not from which. */
const compactPayload = (statePayload: Payload, source: Source): StatePayload =>
  new StatePayload({
    source: { source: source.case === 'transaction' ? { case: 'transaction', value: {} } : source },
    statePayload,
  });

export const statePayload = (note: NotePayload, source: Source): StatePayload =>
  compactPayload({ case: 'note', value: { note } }, source);

/** Queues a note, a swap or a bare commitment for the commitment tree and the compact block. */
export function addPayload(state: StateDelta, contents: Payload, source: Source): void {
  const payload = compactPayload(contents, source);
  const commitment = { inner: commitmentOf(payload) };
  state.pending.events.push(new EventCommitment({ commitment, position: nextPosition(state), source: { source } }));
  state.pending.payloads.push(payload);
}

export const addNote = (state: StateDelta, note: NotePayload, source: Source): void =>
  addPayload(state, { case: 'note', value: { note } }, source);

/** Every node must mint the same note, so its seed is a hash of its position. */
export function mintedPayload({ address, assetId, amount }: Mint, position: bigint): NotePayload {
  const personalization = utf8ToBytes('PenumbraMint'.padEnd(16, '\0'));
  const rseed = blake2b(numberToBytesLE(position, 8), { personalization }).slice(0, 32);
  return encryptNote(
    new Note({ address: { inner: address }, value: { amount: toAmount(amount), assetId: { inner: assetId } }, rseed }),
  );
}

export const mintNote = (state: StateDelta, mint: Mint, source: Source): void =>
  addNote(state, mintedPayload(mint, nextPosition(state)), source);
