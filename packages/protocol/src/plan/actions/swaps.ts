import { addressAt, swapCommitment, swapOutputNotes } from '@gloam/crypto-wasm';
import { equalBytes } from '@noble/curves/utils.js';
import type {
  SwapClaimPlan,
  SwapPlaintext,
  SwapPlan,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { FeeTier_Tier, type GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { canonicalAddress } from '../../address.ts';
import { toAmount } from '../../amount.ts';
import { canonicalAssetId, feeAssetOf } from '../../assets.ts';
import { GloamError } from '../../errors.ts';
import { gasOf, tierFee } from '../../gas.ts';
import { freshSecrets } from '../randomness.ts';
import {
  failedPrecondition,
  inPairOrder,
  required,
  readAmount,
  readBytes,
  readOwnAddress,
  readPair,
  readValue,
  refuse,
} from '../read.ts';
import { StalePlan } from '../stale.ts';
import type { PlanContext } from '../state.ts';
import { feeOf, type Flow, negateFlow } from './flows.ts';
import { accountOf, type Drafter, type Rules } from './rules.ts';
import { nameOf, show, showAll } from './words.ts';

export const CLAIM_GAS = gasOf([new ActionPlan({ action: { case: 'swapClaim', value: {} } })]);

/**
 * Sets a swap's prepaid claim fee, which lets the claim be made without spending a note. Any other action is returned
 * unchanged.
 */
export function withClaimFee(plan: ActionPlan, prices: GasPrices, tier: FeeTier_Tier): ActionPlan {
  if (plan.action.case !== 'swap') return plan;
  const value = plan.action.value.clone();
  const fee = { amount: tierFee(CLAIM_GAS, prices, tier), assetId: feeAssetOf(prices) };
  required(value.swapPlaintext, 'swap').claimFee = feeOf(fee);
  return new ActionPlan({ action: { case: 'swap', value } });
}

/**
 * The request's `fee` is ignored, as in other wallets: the claim fee is public, so an unusual one would be a
 * fingerprint.
 */
export const draftSwaps: Drafter = (request, context) =>
  request.swaps.map(({ value, targetAsset, claimAddress }) => {
    const { seed, scalar, proofBlindings } = freshSecrets(context);
    const from = canonicalAssetId(value?.assetId);
    const to = canonicalAssetId(targetAsset);
    const input = required(value?.amount, 'amount to swap');
    const none = toAmount(0n);
    const swapPlaintext = {
      ...(inPairOrder(from, to)
        ? { tradingPair: { asset1: from, asset2: to }, delta1I: input, delta2I: none }
        : { tradingPair: { asset1: to, asset2: from }, delta1I: none, delta2I: input }),
      claimAddress: canonicalAddress(claimAddress ?? addressAt(context.key, { account: accountOf(request) })),
      rseed: seed(),
    };
    const plan = { swapPlaintext, feeBlinding: scalar(), ...proofBlindings() };
    return withClaimFee(new ActionPlan({ action: { case: 'swap', value: plan } }), context.gasPrices, FeeTier_Tier.LOW);
  });

/**
 * A swap that is already claimed still gets a plan, since the wallet may have claimed it just before the dapp asked.
 */
export const draftSwapClaims: Drafter = ({ swapClaims }, context) =>
  swapClaims.map(claim => {
    const commitment = required(claim.swapCommitment, 'commitment of the swap to claim');
    const record = context.swaps.find(each => commitment.equals(each.swapCommitment));
    if (!record) throw new GloamError('not_found', 'This wallet has not seen the swap to claim.');
    const { swap: swapPlaintext, position, outputData } = record;
    const epochDuration = context.appParameters.sctParams?.epochDuration;
    const value = { swapPlaintext, position, outputData, epochDuration, ...freshSecrets(context).proofBlindings() };
    return new ActionPlan({ action: { case: 'swapClaim', value } });
  });

export function readSwap(plaintext: SwapPlaintext | undefined): { inputs: [Flow, Flow]; claimFee: Flow } {
  const { tradingPair, delta1I, delta2I, claimFee } = required(plaintext, 'swap');
  const [asset1, asset2] = readPair(tradingPair);
  return {
    inputs: [
      { amount: readAmount(delta1I), assetId: asset1 },
      { amount: readAmount(delta2I), assetId: asset2 },
    ],
    claimFee: readValue({ amount: claimFee?.amount, assetId: feeAssetOf(claimFee ?? {}) }),
  };
}

export function checkDexIsOpen({ appParameters }: PlanContext): void {
  if (appParameters.dexParams?.isEnabled === false) throw failedPrecondition('Trading is switched off on this chain.');
}

export const swap: Rules<SwapPlan> = {
  flows({ swapPlaintext }) {
    const { inputs, claimFee } = readSwap(swapPlaintext);
    return [...inputs.filter(({ amount }) => amount > 0n), { ...claimFee, isFee: true }].map(negateFlow);
  },
  explain({ swapPlaintext }, context) {
    checkDexIsOpen(context);
    const { inputs, claimFee } = readSwap(swapPlaintext);
    const { account } = readOwnAddress(context.key, swapPlaintext?.claimAddress, "swap's claim address");
    const trade = (from: Flow, to: Flow) =>
      from.amount > 0n ? [`${show(from, context)} for ${nameOf(to, context)}`] : [];
    const trades = [...trade(inputs[0], inputs[1]), ...trade(inputs[1], inputs[0])];
    if (trades.length === 0) throw refuse('The amount to swap is zero.');
    return (
      `Swap ${trades.join(' and ')} at whatever price its block gives, into account ${account}, and prepay ` +
      `${show(claimFee, context)} to claim it.`
    );
  },
  reveals: () => "The swap's amount and its two assets",
};

/**
 * The notes that a claim mints, and their account. Throws unless it claims one of the wallet's unclaimed swaps, with
 * the batch output data that the wallet recorded.
 */
export function readClaimOutputs(claim: SwapClaimPlan, context: PlanContext): { account: number; notes: Note[] } {
  const plaintext = required(claim.swapPlaintext, 'swap');
  const { account } = readOwnAddress(context.key, plaintext.claimAddress, "swap's claim address");
  readBytes(plaintext.rseed, 32, "swap's seed");
  const record = context.swaps.find(({ position }) => position === claim.position);
  if (!record?.swapCommitment || !equalBytes(record.swapCommitment.inner, swapCommitment(plaintext))) {
    throw failedPrecondition("The plan claims a swap that is not this wallet's.");
  }
  if (!record.outputData?.equals(claim.outputData)) throw refuse('The plan misstates the outcome of the swap.');
  if (record.heightClaimed !== 0n) throw new StalePlan('This swap is already claimed.');
  return { account, notes: swapOutputNotes(plaintext, record.outputData) };
}

export const swapClaim: Rules<SwapClaimPlan> = {
  flows: ({ swapPlaintext }) => [readSwap(swapPlaintext).claimFee],
  uses: ({ position }) => `the swap at position ${position}`,
  explain(claim, context) {
    const { account, notes } = readClaimOutputs(claim, context);
    const values = notes.map(note => readValue(note.value));
    if (claim.epochDuration !== context.appParameters.sctParams?.epochDuration) {
      throw new StalePlan("The claim was planned for another length of epoch than the chain's.");
    }
    const { inputs, claimFee } = readSwap(claim.swapPlaintext);
    return (
      `Claim ${showAll(values, context)} into account ${account} from the swap of ${showAll(inputs, context)}, using the ` +
      `${show(claimFee, context)} that it prepaid.`
    );
  },
  reveals: () => 'The block and the two assets of the swap that is claimed',
};
