// The event of each action in a transaction.
import { assetIdOf } from '@gloam/crypto-wasm';
import { bytesToHex } from '@noble/hashes/utils.js';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { DutchAuctionDescription } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import type { SwapView } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { type Vote, Vote_Vote } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type { NoteView } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { UndelegateClaimBody } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import type { ActionView } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { fromAmount } from '../amount.ts';
import { assetKey, type Quantity, STAKING_TOKEN_ID } from '../assets.ts';
import { applyPenalty } from '../math/stake-rates.ts';
import { valueOfNote } from './changes.ts';
import type { HistoryEvent, PlainValue, VoteChoice } from './events.ts';
import { plainValue } from './facts.ts';

/** Some actions hide their amounts, which then follow from the whole transaction's. */
export interface TransactionTotals {
  /** What the transaction's actions gave to or took from the wallet. The fee and payments to others are left out. */
  net: Quantity[];
  /** What its withdrawals paid out. It is known only if nothing else in the transaction moved value. */
  paidOut?: PlainValue[];
}

const decimal = (amount: Amount | undefined): string => String(fromAmount(amount));

const valueOf = (amount: Amount | undefined, assetId: AssetId = STAKING_TOKEN_ID): PlainValue => [
  decimal(amount),
  assetKey(assetId),
];

export const validatorKey = (identity: IdentityKey | undefined): string => (identity ? bytesToHex(identity.ik) : '');

function choiceOf(vote: Vote | undefined): VoteChoice {
  if (vote?.vote === Vote_Vote.YES) return 'yes';
  return vote?.vote === Vote_Vote.NO ? 'no' : 'abstain';
}

function outputsOf(view: { output1?: NoteView; output2?: NoteView }): [PlainValue, PlainValue] | undefined {
  if (!view.output1 || !view.output2) return undefined;
  return [plainValue(valueOfNote(view.output1)), plainValue(valueOfNote(view.output2))];
}

function swapped({ swapView }: SwapView): HistoryEvent {
  const { tradingPair, delta1I, delta2I } = swapView.value?.swap?.body ?? {};
  return {
    type: 'swapped',
    inputs: [valueOf(delta1I, tradingPair?.asset1), valueOf(delta2I, tradingPair?.asset2)],
    outputs: swapView.case === 'visible' ? outputsOf(swapView.value) : undefined,
  };
}

/** The action hides its amount, which is that of the unbonding tokens that left the wallet. */
function stakeClaimed(body: UndelegateClaimBody, net: Quantity[]): HistoryEvent {
  const validator = validatorKey(body.validatorIdentity);
  const denom = `uunbonding_start_at_${body.unbondingStartHeight}_${bech32mIdentityKey(body.validatorIdentity!)}`;
  const unbondingToken = new AssetId({ inner: assetIdOf(denom) });
  const burned = -(net.find(({ assetId }) => unbondingToken.equals(assetId))?.amount ?? 0n);
  if (burned <= 0n) return { type: 'stakeClaimed', validator };
  const claimed = applyPenalty(body.penalty!, burned);
  return { type: 'stakeClaimed', validator, amounts: { claimed: String(claimed), slashed: String(burned - claimed) } };
}

const auctionStarted = ({ input, outputId, maxOutput, minOutput }: DutchAuctionDescription): HistoryEvent => ({
  type: 'auctionStarted',
  input: [decimal(input?.amount), assetKey(input?.assetId)],
  outputAsset: assetKey(outputId),
  maxOutput: decimal(maxOutput),
  minOutput: decimal(minOutput),
});

/** Undefined for spends, outputs and actions on positions, whose events are for the whole transaction. */
export function eventOfAction({ actionView }: ActionView, totals: TransactionTotals): HistoryEvent | undefined {
  const { case: kind, value } = actionView;
  switch (kind) {
    case 'spend':
    case 'output':
    case 'positionOpenView':
    case 'positionClose':
    case 'positionWithdraw':
      return undefined;
    case 'swap':
      return swapped(value);
    case 'swapClaim': {
      const view = value.swapClaimView;
      return { type: 'swapClaimed', outputs: view.case === 'visible' ? outputsOf(view.value) : undefined };
    }
    case 'delegate':
      return {
        type: 'delegated',
        amount: decimal(value.unbondedAmount),
        validator: validatorKey(value.validatorIdentity),
      };
    case 'undelegate':
      return {
        type: 'undelegated',
        amount: decimal(value.unbondedAmount),
        validator: validatorKey(value.validatorIdentity),
      };
    case 'undelegateClaim':
      return stakeClaimed(value.body!, totals.net);
    case 'validatorDefinition':
      return { type: 'validatorDefined', publishedName: value.validator?.name ?? '' };
    case 'actionDutchAuctionSchedule':
      return auctionStarted(value.action!.description!);
    case 'actionDutchAuctionEnd':
      return { type: 'auctionEnded', auction: bytesToHex(value.auctionId!.inner) };
    case 'actionDutchAuctionWithdraw':
      return { type: 'auctionWithdrawn', auction: bytesToHex(value.action!.auctionId!.inner), paidOut: totals.paidOut };
    case 'proposalSubmit':
      return {
        type: 'proposalSubmitted',
        proposal: String(value.proposal?.id),
        title: value.proposal?.title ?? '',
        deposit: decimal(value.depositAmount),
      };
    case 'proposalWithdraw':
      return { type: 'proposalWithdrawn', proposal: String(value.proposal) };
    case 'proposalDepositClaim': {
      const proposal = String(value.proposal);
      if (value.outcome?.outcome.case === 'slashed') return { type: 'depositSlashed', proposal };
      return { type: 'depositClaimed', proposal, deposit: decimal(value.depositAmount) };
    }
    case 'delegatorVote': {
      const body = value.delegatorVote.value?.delegatorVote?.body;
      return { type: 'delegatorVoted', proposal: String(body?.proposal), choice: choiceOf(body?.vote) };
    }
    case 'validatorVote':
      return {
        type: 'validatorVoted',
        proposal: String(value.body?.proposal),
        choice: choiceOf(value.body?.vote),
        validator: validatorKey(value.body?.identityKey),
      };
    case 'actionLiquidityTournamentVote': {
      const body = value.liquidityTournamentVote.value?.vote?.body;
      return { type: 'tournamentVoted', denom: body?.incentivized?.denom ?? '' };
    }
    case 'communityPoolDeposit':
      return { type: 'communityPoolDeposit', value: valueOf(value.value?.amount, value.value?.assetId) };
    case 'ics20Withdrawal':
      return {
        type: 'unshielded',
        amount: decimal(value.amount),
        denom: value.denom?.denom ?? '',
        destination: value.destinationChainAddress,
        channel: value.sourceChannel,
      };
    case 'ibcRelayAction':
      return { type: 'ibcRelayed' };
    default:
      return { type: 'unknownAction' };
  }
}
