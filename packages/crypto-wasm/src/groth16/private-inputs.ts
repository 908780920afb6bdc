// Each circuit's private inputs, in the order in which the circuit allocates them. Its program computes the other
// variables.
import type { BatchSwapOutputData, SwapPlaintext } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import type { ActionPlan, WitnessData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { equalBytes } from '@noble/curves/utils.js';
import { addressParts, diversifiedBase, diversifierSeed } from '../address.ts';
import { integerOf } from '../amount-bytes.ts';
import { assetIdBytes } from '../asset-id.ts';
import { decode, type Element, encodeToCurve } from '../decaf377.ts';
import { Fr, reduceToFq, reduceToFr } from '../fields.ts';
import { blindingOf, noteCommitment, seedOf } from '../note.ts';
import { feeAssetOf, pairOf, swapCommitment, swapOutputNotes } from '../swap.ts';
import { incomingKeyHash, type ViewingKey } from '../viewing-key.ts';

const bitsOf = (value: bigint, length: number): bigint[] =>
  Array.from({ length }, (_, bit) => (value >> BigInt(bit)) & 1n);
const scalar = (bytes: Uint8Array): bigint[] => bitsOf(reduceToFr(bytes), 256);

/** Two curve points represent each element, and the circuit needs the one that the official code happens to use. */
function element(encoding: Uint8Array, point: Element | undefined = decode(encoding)): bigint[] {
  if (!point) throw new RangeError('A key in the plan is not a group element.');
  const { x, y } = point.toAffine();
  return [x, y, reduceToFq(encoding)];
}

function address(whole: Address | undefined): bigint[] {
  const { diversifier, transmissionKey, clueKey } = addressParts(whole);
  const base = element(diversifiedBase(diversifier), encodeToCurve(diversifierSeed(diversifier)));
  return [...base, ...element(transmissionKey), reduceToFq(clueKey)];
}

const note = (whole: Note): bigint[] => [
  blindingOf(whole),
  integerOf(whole.value?.amount),
  reduceToFq(assetIdBytes(whole.value?.assetId)),
  ...address(whole.address),
];

const swap = (whole: SwapPlaintext): bigint[] => [
  integerOf(whole.claimFee?.amount),
  reduceToFq(feeAssetOf(whole)),
  integerOf(whole.delta1I),
  ...pairOf(whole).map(reduceToFq),
  integerOf(whole.delta2I),
  ...address(whole.claimAddress),
  reduceToFq(seedOf(whole)),
];

function path({ stateCommitmentProofs }: WitnessData, commitment: Uint8Array): bigint[] {
  const found = stateCommitmentProofs.find(each => equalBytes(each.noteCommitment!.inner, commitment));
  if (!found) throw new RangeError('The witness has no path for a note of the plan.');
  const siblings = found.authPath.flatMap(({ sibling1, sibling2, sibling3 }) => [sibling1, sibling2, sibling3]);
  return [reduceToFq(commitment), ...bitsOf(found.position, 64), ...siblings.map(reduceToFq)];
}

const keys = ({ ak, nk }: ViewingKey): bigint[] => [...element(ak), nk];

/** The incoming viewing key, and the quotient from reducing its hash modulo the group's order. */
const reduction = (key: ViewingKey): bigint[] => [key.ivk, incomingKeyHash(key) / Fr.ORDER];

/** A 128.128 quotient and its remainder, each as two halves. An empty batch counts as 1. */
function division(part: Amount | undefined, whole: BatchSwapOutputData['delta1']): bigint[] {
  const dividend = integerOf(part) << 256n;
  const divisor = (integerOf(whole) || 1n) << 128n;
  return [dividend / divisor, dividend % divisor].flatMap(fixed => [fixed >> 128n, BigInt.asUintN(128, fixed)]);
}

/** The plan's action must have a proof. */
export function privateInputsOf({ action }: ActionPlan, key: ViewingKey, witness: WitnessData): bigint[] {
  const spendInputs = (used: Note, blinding: Uint8Array, randomizer: Uint8Array): bigint[] =>
    [
      note(used),
      path(witness, noteCommitment(used)),
      scalar(blinding),
      scalar(randomizer),
      keys(key),
      reduction(key),
    ].flat();

  switch (action.case) {
    case 'spend':
      return spendInputs(action.value.note!, action.value.valueBlinding, action.value.randomizer);
    case 'delegatorVote':
    case 'actionLiquidityTournamentVote':
      return spendInputs(action.value.stakedNote!, new Uint8Array(32), action.value.randomizer);
    case 'output': {
      const { value, destAddress, rseed, valueBlinding } = action.value;
      return [...note(new Note({ value, address: destAddress, rseed })), ...scalar(valueBlinding)];
    }
    case 'swap':
      return [...swap(action.value.swapPlaintext!), ...scalar(action.value.feeBlinding)];
    case 'swapClaim': {
      const claimed = action.value.swapPlaintext!;
      const batch = action.value.outputData!;
      const outputs = swapOutputNotes(claimed, batch);
      return [
        swap(claimed),
        path(witness, swapCommitment(claimed)),
        keys(key),
        outputs.map(({ value }) => integerOf(value?.amount)),
        outputs.map(blindingOf),
        reduction(key),
        division(claimed.delta1I, batch.delta1),
        division(claimed.delta2I, batch.delta2),
      ].flat();
    }
    case 'undelegateClaim':
      return [integerOf(action.value.unbondingAmount), ...scalar(action.value.balanceBlinding)];
    default:
      throw new RangeError('This kind of action has no proof.');
  }
}
