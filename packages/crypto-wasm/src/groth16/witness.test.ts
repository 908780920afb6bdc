import { concatBytes } from '@noble/curves/utils.js';
import { Action, ActionPlan, WitnessData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { loadOfficialLayOut } from '../../build/circuits/lay-out.ts';
import { amountOf } from '../amount-bytes.ts';
import { fieldBytes, reduceToFq, reduceToFr } from '../fields.ts';
import { BASEPOINT, multiply } from '../group.ts';
import { noteCommitment } from '../note.ts';
import { swapCommitment } from '../swap.ts';
import { addressAt, parseViewingKey } from '../viewing-key.ts';
import { circuitOf } from './circuits.ts';
import { ACTIONS, requestFor, witnessOf } from './test-support/plans.ts';
import { computeWitness } from './witness.ts';

const layOut = await loadOfficialLayOut();

const bytes = fc.uint8Array({ minLength: 32, maxLength: 32 });
const field = bytes.map(each => fieldBytes(reduceToFq(each)));
const scalar = bytes.map(each => fieldBytes(reduceToFr(each)));
const amount = fc.oneof(fc.constantFrom(0n, 1n), fc.bigInt(0n, 2n ** 60n));
const anyCase = fc.record({
  ak: scalar,
  nk: field,
  rseed: bytes,
  account: fc.nat(),
  assets: fc.tuple(field, field),
  blinding: scalar,
  randomizer: scalar,
  amounts: fc.array(amount, { minLength: 8, maxLength: 8 }),
});

/** The sample of that kind, with another key, and other values. */
function requestOf(kind, { ak, nk, rseed, account, assets, blinding, randomizer, amounts }) {
  const key = new FullViewingKey({ inner: concatBytes(multiply(BASEPOINT, reduceToFr(ak) + 1n), nk) });
  const address = addressAt(parseViewingKey(key), { account });
  const [asset1, asset2] = assets
    .toSorted((a, b) => (reduceToFq(a) < reduceToFq(b) ? -1 : 1))
    .map(inner => ({ inner }));
  const [first, second, lambda1, lambda2, unfilled1, unfilled2] = amounts.map(amountOf);
  const [delta1, delta2] = [amounts[0] + amounts[6], amounts[1] + amounts[7]].map(amountOf);
  const value = { amount: first, assetId: asset1 };
  const tradingPair = { asset1, asset2 };
  const note = { address, value, rseed };
  const sample = ACTIONS[kind].value;
  const swapPlaintext = { tradingPair, delta1I: first, delta2I: second, claimFee: value, claimAddress: address, rseed };
  const changes = {
    note,
    stakedNote: note,
    value,
    destAddress: address,
    rseed,
    swapPlaintext,
    unbondingAmount: first,
    randomizer,
    valueBlinding: blinding,
    feeBlinding: blinding,
    balanceBlinding: blinding,
    outputData: { ...sample.outputData, tradingPair, delta1, delta2, lambda1, lambda2, unfilled1, unfilled2 },
  };
  const plan = new ActionPlan({ action: { case: kind, value: { ...sample, ...changes } } });
  return {
    circuit: circuitOf(kind),
    plan: requestFor().plan.toBinary(),
    actionPlan: plan.toBinary(),
    fullViewingKey: key.toBinary(),
    witness: new WitnessData(witnessOf([noteCommitment(note), swapCommitment(swapPlaintext)])).toBinary(),
  };
}

function withoutProof(bytes) {
  const action = Action.fromBinary(bytes);
  Reflect.deleteProperty(action.action.value, 'proof');
  return { ...action.action.value };
}

it.each(Object.keys(ACTIONS))(
  "gives the official module's action, and its value for every variable: %s",
  async kind => {
    const property = fc.asyncProperty(anyCase, async values => {
      const request = requestOf(kind, values);
      const ours = await computeWitness(request);
      const official = layOut(request);
      const differs = (value, at) => value !== reduceToFq(ours.assignment.subarray(32 * at, 32 * at + 32));
      expect(ours.assignment.length).toBe(32 * official.system.assignment.length);
      expect(official.system.assignment.findIndex(differs)).toBe(-1);
      expect(withoutProof(ours.action)).toEqual(withoutProof(official.action));
    });
    await fc.assert(property, { numRuns: 4, endOnFailure: true });
  },
);
