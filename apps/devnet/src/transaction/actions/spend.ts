import { bytesToHex } from '@noble/hashes/utils.js';
import { Nullifier } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import {
  EventSpend,
  type Spend,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { HEIGHT, spendOf } from '../../state/slots.ts';
import { fieldElement, groupElement, present, PROOF_BYTES, SIGNATURE_BYTES, sized } from '../fields.ts';
import { ensure, Rejection } from '../rejection.ts';
import { SPEND_AUTH_GENERATOR, verifySignature } from '../signatures.ts';
import type { ActionHandler } from './handler.ts';
import { proofHolds } from './proof.ts';

const BACKREFERENCE_BYTES = 48;

export function spendHandler(spend: Spend): ActionHandler {
  const body = present(spend.body, 'spend body');
  const balanceCommitment = groupElement(body.balanceCommitment?.inner, 'balance commitment');
  const nullifier = fieldElement(body.nullifier?.inner, 'nullifier');
  const key = groupElement(body.rk?.inner, 'rk');
  // Older wallets leave it out.
  ensure([0, BACKREFERENCE_BYTES].includes(body.encryptedBackref.length), 'invalid encrypted backref length');
  const signature = sized(spend.authSig?.inner, SIGNATURE_BYTES, 'auth sig');
  sized(spend.proof?.inner, PROOF_BYTES, 'spend proof');

  return {
    balanceCommitment,

    async checkStateless({ effectHash, anchor }) {
      ensure(
        verifySignature(SPEND_AUTH_GENERATOR, key, effectHash, signature),
        'spend auth signature failed to verify: Invalid signature.',
      );
      ensure(
        await proofHolds({ case: 'spend', value: spend }, anchor),
        'a spend proof did not verify: spend proof did not verify',
      );
    },

    checkStateful(state) {
      const earlier = spendOf(nullifier).find(state);
      if (earlier)
        throw new Rejection(`nullifier ${bytesToHex(nullifier)} was already spent in "${bytesToHex(earlier.id)}"`);
    },

    execute(state, { id }) {
      spendOf(nullifier).write(state, { id, spendHeight: HEIGHT.read(state) });
      state.pending.nullifiers.push(new Nullifier({ inner: nullifier }));
      state.pending.events.push(new EventSpend({ nullifier: body.nullifier }));
    },
  };
}
