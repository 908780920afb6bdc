// A prover for tests whose subject is not proofs. Each action is the real one, with a marker where its Groth16 proof goes.
// Only a devnet that is given `checkProof: markerHolds` accepts it.
import { createHash } from 'node:crypto';
import { loadOfficial, parseViewingKey } from '@gloam/crypto-wasm';
import { sleep } from '@gloam/protocol';
import { Action, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { provenBodyOf } from '../packages/crypto-wasm/src/effect-hash/bodies.ts';

const PROOF_BYTES = 192;

/** Like a proof, it holds for one body under one anchor. */
const markerOf = (body, anchor) =>
  new Uint8Array(createHash('shake256', { outputLength: PROOF_BYTES }).update(body.toBinary()).update(anchor).digest());

export const proofIn = ({ value }) => value.proof?.inner ?? value.proof;

export const markerHolds = async (action, anchor) =>
  Buffer.from(markerOf(action.value.body, anchor)).equals(proofIn(action));

function markedAction({ action: planned }, body, anchor) {
  const marker = markerOf(body, anchor);
  // Each kind takes the fields that it has.
  const value = {
    body,
    proof: planned.case === 'undelegateClaim' ? marker : { inner: marker },
    authSig: { inner: new Uint8Array(64) },
    epochDuration: planned.value.epochDuration,
  };
  return new Action({ action: { case: planned.case, value } });
}

/** Proving takes `ms`. `onAction` is told each action with its plan. */
export const createStandInProver = ({ ms = 0, onAction = () => {} } = {}) => ({
  warmUp: async () => {},
  async proveActions({ plan, witness, fullViewingKey }, { signal, onProgress } = {}) {
    await sleep(ms, signal);
    const official = await loadOfficial();
    const key = parseViewingKey(fullViewingKey);
    const frame = new TransactionPlan({
      memo: plan.memo,
      transactionParameters: plan.transactionParameters,
    }).toBinary();
    const withoutProof = planned =>
      Action.fromBinary(
        official.build_action(frame, planned.toBinary(), fullViewingKey.toBinary(), witness.toBinary()),
      );
    const actions = plan.actions.map(planned => {
      const body = provenBodyOf(planned, key, plan.memo?.key ?? new Uint8Array(32));
      const action = body ? markedAction(planned, body, witness.anchor.inner) : withoutProof(planned);
      onAction(action, planned);
      return action;
    });
    onProgress?.(1);
    return { actions, usedFallback: false };
  },
});
