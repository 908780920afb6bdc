// A sample action for each circuit. A circuit's constraints are the same for any values, so these need only be well
// formed.
import type { PartialMessage } from '@bufbuild/protobuf';
import { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { SwapPlaintext } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import {
  ActionPlan,
  TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { fieldBytes } from '../../src/fields.ts';
import type { Circuit } from '../../src/groth16/circuits.ts';
import type { ActionRequest } from '../../src/groth16/official-instance.ts';
import { BASEPOINT } from '../../src/group.ts';
import { noteCommitment } from '../../src/note.ts';
import { swapCommitment } from '../../src/swap.ts';
import { addressAt, parseViewingKey } from '../../src/viewing-key.ts';

const one = fieldBytes(1n);
const amount = { lo: 1n };
const fullViewingKey = new FullViewingKey({ inner: Uint8Array.of(...BASEPOINT, ...one) });
const address = addressAt(parseViewingKey(fullViewingKey), { account: 0 });
const note = new Note({ address, value: { amount, assetId: { inner: one } }, rseed: one });
const tradingPair = { asset1: { inner: one }, asset2: { inner: fieldBytes(2n) } };
const swapPlaintext = new SwapPlaintext({
  tradingPair,
  delta1I: amount,
  delta2I: amount,
  claimFee: { amount },
  claimAddress: address,
  rseed: one,
});
const totals = { delta1: amount, delta2: amount, lambda1: amount, lambda2: amount, unfilled1: {}, unfilled2: {} };

const PLANS = {
  spend: { note, randomizer: one, valueBlinding: one },
  output: { value: note.value, destAddress: address, rseed: one, valueBlinding: one },
  swap: { swapPlaintext, feeBlinding: one },
  swapClaim: { swapPlaintext, outputData: { tradingPair, ...totals } },
  undelegateClaim: {
    validatorIdentity: { ik: BASEPOINT },
    penalty: { inner: new Uint8Array(32) },
    unbondingAmount: amount,
    balanceBlinding: one,
  },
  delegatorVote: { stakedNote: note, randomizer: one, vote: { vote: 1 }, unbondedAmount: amount },
};

export function sampleOf(circuit: Circuit): ActionRequest {
  const action = { case: circuit, value: { ...PLANS[circuit], proofBlindingR: one, proofBlindingS: one } };
  const authPath = Array.from({ length: 24 }, () => ({ sibling1: one, sibling2: one, sibling3: one }));
  const stateCommitmentProofs = [noteCommitment(note), swapCommitment(swapPlaintext)].map(inner => ({
    noteCommitment: { inner },
    authPath,
  }));
  return {
    circuit,
    plan: new TransactionPlan({ transactionParameters: { fee: { amount } } }).toBinary(),
    actionPlan: new ActionPlan({ action } as PartialMessage<ActionPlan>).toBinary(),
    fullViewingKey: fullViewingKey.toBinary(),
    witness: new WitnessData({ anchor: { inner: one }, stateCommitmentProofs }).toBinary(),
  };
}
