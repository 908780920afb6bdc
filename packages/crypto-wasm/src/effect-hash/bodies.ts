// Builds the public body of each action that has a proof. The official module can only build these along with the
// proof.
import type { Message } from '@bufbuild/protobuf';
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { bytesToNumberBE, equalBytes } from '@noble/curves/utils.js';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import {
  SwapBody,
  SwapClaimBody,
  type SwapClaimPlan,
  type SwapPlan,
  type TradingPair,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { Fee } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { LiquidityTournamentVoteBody } from '@penumbra-zone/protobuf/penumbra/core/component/funding/v1/funding_pb';
import { DelegatorVoteBody } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import {
  Note,
  OutputBody,
  type OutputPlan,
  SpendBody,
  type SpendPlan,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import {
  UndelegateClaimBody,
  type UndelegateClaimPlan,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import type { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { addressBytes } from '../address.ts';
import { amountOf, integerOf } from '../amount-bytes.ts';
import { assetIdBytes, assetIdOf } from '../asset-id.ts';
import { deriveKey } from '../blake.ts';
import { notePayloadKey, seal } from '../cipher.ts';
import { decode, type Element, encode } from '../decaf377.ts';
import { domainSeparator, reduceToFq, reduceToFr } from '../fields.ts';
import { mapToGroup, multiply } from '../group.ts';
import { encryptNote, noteCommitment, nullifierOf, sharedSecretOf } from '../note.ts';
import { outgoingWrappingKey } from '../payload-keys.ts';
import { poseidon } from '../poseidon.ts';
import { randomizedKey } from '../spend-signature.ts';
import { encryptSwap, swapCommitment, swapOutputNotes } from '../swap.ts';
import type { ViewingKey } from '../viewing-key.ts';

const UM = assetIdOf('upenumbra');
const GENERATOR_DOMAIN = domainSeparator('penumbra.value.generator');

/** A commitment to a sum of amounts, each with its asset's id. */
function commitTo(
  blinding: Uint8Array,
  ...values: [amount: bigint, assetId: Uint8Array][]
): { inner: Uint8Array<ArrayBuffer> } {
  const term = (seed: bigint, scalar: bigint): Element => decode(multiply(mapToGroup(seed), scalar)!)!;
  const terms = values.map(([amount, id]) => term(poseidon(GENERATOR_DOMAIN, [reduceToFq(id)]), amount));
  return {
    inner: encode(
      terms.reduce((sum, each) => sum.add(each), term(domainSeparator('decaf377-rdsa-binding'), reduceToFr(blinding))),
    ),
  };
}

// A plan may give an asset id in three forms, and may omit a zero amount. The signed body has one canonical encoding.
const canonicalId = (id: AssetId | undefined) => ({ inner: Uint8Array.from(assetIdBytes(id)) });
const canonicalAmount = (amount: Amount | undefined): Amount => amountOf(integerOf(amount));
const canonicalValue = (note: Note | undefined) => ({
  amount: canonicalAmount(note?.value?.amount),
  assetId: canonicalId(note?.value?.assetId),
});
const canonicalPair = (pair: TradingPair | undefined) => ({
  asset1: canonicalId(pair?.asset1),
  asset2: canonicalId(pair?.asset2),
});
const feeAssetBytes = (fee: Fee | undefined): Uint8Array => (fee?.assetId ? assetIdBytes(fee.assetId) : UM);

const spendFieldsOf = (key: ViewingKey, note: Note | undefined, position: bigint, randomizer: Uint8Array) => ({
  nullifier: { inner: nullifierOf(key, position, noteCommitment(note!)) },
  rk: { inner: randomizedKey(key.ak, randomizer) },
});

function spendBody({ note, position, randomizer, valueBlinding }: SpendPlan, key: ViewingKey): SpendBody {
  const spendFields = spendFieldsOf(key, note, position, randomizer);
  const { amount, assetId } = canonicalValue(note);
  const cipher = chacha20poly1305(deriveKey('Penumbra_Backref', key.ovk), spendFields.nullifier.inner.subarray(0, 12));
  return new SpendBody({
    ...spendFields,
    balanceCommitment: commitTo(valueBlinding, [integerOf(amount), assetId.inner]),
    encryptedBackref: Uint8Array.from(cipher.encrypt(noteCommitment(note!))),
  });
}

function outputBody(
  { value, destAddress: address, rseed, valueBlinding }: OutputPlan,
  key: ViewingKey,
  memoKey: Uint8Array,
): OutputBody {
  const note = new Note({ value, address, rseed });
  const notePayload = encryptNote(note);
  const secret = sharedSecretOf(note);
  const balanceCommitment = commitTo(valueBlinding, [-integerOf(value?.amount), assetIdBytes(value?.assetId)]);
  return new OutputBody({
    notePayload,
    balanceCommitment,
    wrappedMemoKey: seal(notePayloadKey(secret, notePayload.ephemeralKey), 'memoKey', memoKey),
    ovkWrappedKey: seal(outgoingWrappingKey(key, balanceCommitment.inner, notePayload), 'note', secret),
  });
}

function swapBody({ swapPlaintext, feeBlinding }: SwapPlan, key: ViewingKey): SwapBody {
  const { tradingPair, delta1I, delta2I, claimFee } = swapPlaintext!;
  return new SwapBody({
    tradingPair: canonicalPair(tradingPair),
    delta1I: canonicalAmount(delta1I),
    delta2I: canonicalAmount(delta2I),
    feeCommitment: commitTo(feeBlinding, [-integerOf(claimFee?.amount), feeAssetBytes(claimFee)]),
    payload: encryptSwap(key, swapPlaintext!),
  });
}

function swapClaimBody({ swapPlaintext, position, outputData }: SwapClaimPlan, key: ViewingKey): SwapClaimBody {
  const swap = swapPlaintext!;
  const batch = outputData!;
  const [one, other] = swapOutputNotes(swap, batch);
  const feeAsset = Uint8Array.from(feeAssetBytes(swap.claimFee));
  return new SwapClaimBody({
    nullifier: { inner: nullifierOf(key, position, swapCommitment(swap)) },
    fee: {
      amount: canonicalAmount(swap.claimFee?.amount),
      assetId: equalBytes(feeAsset, UM) ? undefined : { inner: feeAsset },
    },
    output1Commitment: { inner: noteCommitment(one) },
    output2Commitment: { inner: noteCommitment(other) },
    outputData: { ...batch, tradingPair: canonicalPair(batch.tradingPair), epochStartingHeight: 0n },
  });
}

function undelegateClaimBody(claim: UndelegateClaimPlan): UndelegateClaimBody {
  const { validatorIdentity, unbondingStartHeight, penalty } = claim;
  const amount = integerOf(claim.unbondingAmount);
  const token = assetIdOf(`uunbonding_start_at_${unbondingStartHeight}_${bech32mIdentityKey(validatorIdentity!)}`);
  const kept = (amount * bytesToNumberBE(penalty!.inner)) >> 128n;
  const balanceCommitment = commitTo(claim.balanceBlinding, [-amount, token], [kept, UM]);
  return new UndelegateClaimBody({ validatorIdentity, unbondingStartHeight, penalty, balanceCommitment });
}

/** Undefined for an action that has no proof. */
export function provenBodyOf({ action }: ActionPlan, key: ViewingKey, memoKey: Uint8Array): Message | undefined {
  switch (action.case) {
    case 'spend':
      return spendBody(action.value, key);
    case 'output':
      return outputBody(action.value, key, memoKey);
    case 'swap':
      return swapBody(action.value, key);
    case 'swapClaim':
      return swapClaimBody(action.value, key);
    case 'undelegateClaim':
      return undelegateClaimBody(action.value);
    case 'delegatorVote': {
      const { proposal, startPosition, vote, unbondedAmount, stakedNote, stakedNotePosition, randomizer } =
        action.value;
      const spendFields = spendFieldsOf(key, stakedNote, stakedNotePosition, randomizer);
      return new DelegatorVoteBody({
        proposal,
        startPosition,
        vote,
        unbondedAmount,
        value: canonicalValue(stakedNote),
        ...spendFields,
      });
    }
    case 'actionLiquidityTournamentVote': {
      const { incentivized, rewardsRecipient, startPosition, stakedNote, stakedNotePosition, randomizer } =
        action.value;
      return new LiquidityTournamentVoteBody({
        incentivized,
        startPosition,
        value: canonicalValue(stakedNote),
        rewardsRecipient: { inner: Uint8Array.from(addressBytes(rewardsRecipient)) },
        ...spendFieldsOf(key, stakedNote, stakedNotePosition, randomizer),
      });
    }
    default:
      return undefined;
  }
}
