import { bytesToHex } from '@noble/hashes/utils.js';
import { Nullifier } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import type { StateDelta } from '../state/delta.ts';
import { HEIGHT, spendOf } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import { Rejection } from './rejection.ts';

export function checkUnspent(state: StateRead, nullifier: Uint8Array): void {
  const earlier = spendOf(nullifier).find(state);
  if (earlier) {
    throw new Rejection(`nullifier ${bytesToHex(nullifier)} was already spent in "${bytesToHex(earlier.id)}"`);
  }
}

/** Marks a note or a swap as used by the transaction `id`, in the state and in the compact block. */
export function nullify(state: StateDelta, nullifier: Uint8Array, id: Uint8Array): void {
  spendOf(nullifier).write(state, { id, spendHeight: HEIGHT.read(state) });
  state.pending.nullifiers.push(new Nullifier({ inner: nullifier }));
}
