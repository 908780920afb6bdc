import { decode, type Element } from '@gloam/crypto-wasm';
import {
  EventSpend,
  type Spend,
  type SpendBody,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { balanceCommitmentOf, fieldElement, present, PROOF_BYTES, SIGNATURE_BYTES, sized } from '../../core/fields.ts';
import { during, ensure } from '../../core/rejection.ts';
import { SPEND_AUTH_GENERATOR, verifySignature } from '../../core/signatures.ts';
import type { ActionHandler } from '../../core/handler.ts';
import { checkUnspent, nullify } from '../../core/nullifiers.ts';
import { proofHolds } from '../../core/proof.ts';

const BACKREFERENCE_BYTES = 48;

function readBody(body: SpendBody): { balanceCommitment: Element; nullifier: Uint8Array; key: Element } {
  const balanceCommitment = balanceCommitmentOf(body.balanceCommitment);
  const nullifier = fieldElement(present(body.nullifier, 'missing nullifier').inner, 'malformed nullifier');
  const key = present(decode(present(body.rk, 'missing rk').inner), 'malformed rk');
  // Older wallets leave the backreference empty.
  ensure([0, BACKREFERENCE_BYTES].includes(body.encryptedBackref.length), 'invalid encrypted backref length');
  return { balanceCommitment, nullifier, key };
}

export function spendHandler(spend: Spend): ActionHandler {
  const body = present(spend.body, 'missing spend body');
  const { balanceCommitment, nullifier, key } = during('malformed spend body', () => readBody(body));
  const signature = sized(present(spend.authSig, 'missing auth sig').inner, SIGNATURE_BYTES, 'malformed auth sig');
  sized(
    present(spend.proof, 'missing proof').inner,
    PROOF_BYTES,
    'malformed spend proof: could not convert slice to array',
  );

  return {
    balanceCommitment,

    async checkStateless({ effectHash, anchor }, checkProof = proofHolds) {
      ensure(
        verifySignature(SPEND_AUTH_GENERATOR, key, effectHash, signature),
        'spend auth signature failed to verify: Invalid signature.',
      );
      ensure(
        await checkProof({ case: 'spend', value: spend }, anchor),
        'a spend proof did not verify: spend proof did not verify',
      );
    },

    checkStateful: state => checkUnspent(state, nullifier),

    execute(state, { id }) {
      nullify(state, nullifier, id);
      state.pending.events.push(new EventSpend({ nullifier: body.nullifier }));
    },
  };
}
