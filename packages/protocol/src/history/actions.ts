// What each action did, as a sentence in the past tense.
import { bech32mAuctionId } from '@penumbra-zone/bech32m/pauctid';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { SwapView } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { type Vote, Vote_Vote } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type { UndelegateClaimBody } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import type { ActionView } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { fromAmount } from '../amount.ts';
import { formatValue, metadataOfDenom, type Quantity, quantityOf, STAKING_TOKEN_ID, unitOf } from '../assets.ts';
import { displayName } from '../display-text.ts';
import { applyPenalty } from '../math/stake-rates.ts';
import { quoted, shortId } from '../plan/actions/words.ts';
import { describeAuction, termsOf } from '../trade/auction.ts';
import { list } from '../values.ts';
import { valueOfNote } from './changes.ts';
import type { EntryKind, Names } from './entry.ts';

export interface Context extends Names {
  /** What the wallet gained or lost of each asset, but for the fee. */
  net: Quantity[];
  /** What the withdrawals paid out. Their actions hide that, so it is known only if nothing else in the transaction moved value. */
  paidOut?: Quantity[];
}

export type Told = [kind: EntryKind, sentence: string];

const valueOf = (amount: Amount | undefined, assetId: AssetId | undefined, { metadataOf }: Context): Quantity =>
  quantityOf(fromAmount(amount), assetId ?? STAKING_TOKEN_ID, metadataOf);

const stake = (amount: Amount | undefined, context: Context): string =>
  formatValue(valueOf(amount, undefined, context));

function validator(identity: IdentityKey | undefined, context: Context): string {
  const name = context.validator(identity);
  return name ? quoted(name) : `validator ${shortId(bech32mIdentityKey(identity!))}`;
}

function ofDenom(amount: Amount | undefined, denom: string, { metadataOf }: Context): Quantity {
  const derived = metadataOfDenom(denom);
  return quantityOf(fromAmount(amount), derived.penumbraAssetId!, id => metadataOf(id) ?? derived);
}

const choice = (vote: Vote | undefined): string =>
  vote?.vote === Vote_Vote.YES ? 'yes' : vote?.vote === Vote_Vote.NO ? 'no' : 'to abstain';

function swapped({ swapView }: SwapView, context: Context): string {
  const { tradingPair, delta1I, delta2I } = swapView.value?.swap?.body ?? {};
  const inputs = [
    valueOf(delta1I, tradingPair?.asset1, context),
    valueOf(delta2I, tradingPair?.asset2, context),
  ] as const;
  const { output1, output2 } = swapView.case === 'visible' ? swapView.value : {};
  const sellsFirst = inputs[1].amount === 0n;
  const [sold, bought] = sellsFirst ? inputs : [inputs[1], inputs[0]];
  if (!output1 || !output2) return `Swapped ${list(inputs)} for ${unitOf(bought).name}`;
  const outputs = [valueOfNote(output1), valueOfNote(output2)] as const;
  if (bought.amount > 0n) return `Swapped ${list(inputs)} for ${list(outputs)}`;
  const [unfilled, got] = sellsFirst ? outputs : [outputs[1], outputs[0]];
  if (unfilled.amount === sold.amount)
    return `Offered ${formatValue(sold)} for ${unitOf(bought).name}, and found no buyer`;
  const filled = formatValue({ ...sold, amount: sold.amount - unfilled.amount });
  return `Swapped ${filled} for ${formatValue(got)}${unfilled.amount > 0n ? `; ${formatValue(unfilled)} more found no buyer` : ''}`;
}

/** The action hides its amount, which is that of the unbonding tokens that left the wallet. */
function claimedStake(body: UndelegateClaimBody, context: Context): string {
  const denom = `uunbonding_start_at_${body.unbondingStartHeight}_${bech32mIdentityKey(body.validatorIdentity!)}`;
  const { assetId } = ofDenom(undefined, denom, context);
  const burned = -(context.net.find(each => assetId.equals(each.assetId))?.amount ?? 0n);
  const from = `that had unbonded from ${validator(body.validatorIdentity, context)}`;
  if (burned <= 0n) return `Claimed stake ${from}`;
  const um = (amount: bigint): string => formatValue(quantityOf(amount, STAKING_TOKEN_ID, context.metadataOf));
  const kept = applyPenalty(body.penalty!, burned);
  return `Claimed ${um(kept)} ${from}${kept < burned ? `, after ${um(burned - kept)} lost to slashing` : ''}`;
}

const withdrew = ({ paidOut }: Context): string => `Collected ${paidOut ? `${list(paidOut)} ` : ''}from`;

/** Undefined for spends, outputs and positions, which are told together. */
export function tell({ actionView: { case: kind, value } }: ActionView, context: Context): Told | undefined {
  switch (kind) {
    case 'spend':
    case 'output':
    case 'positionOpenView':
    case 'positionClose':
    case 'positionWithdraw':
      return undefined;
    case 'swap':
      return ['swap', swapped(value, context)];
    case 'swapClaim': {
      const { output1, output2 } = value.swapClaimView.case === 'visible' ? value.swapClaimView.value : {};
      return [
        'swap',
        output1 && output2
          ? `Claimed ${list([output1, output2].map(valueOfNote))} from a swap`
          : "Claimed another wallet's swap",
      ];
    }
    case 'delegate':
      return [
        'stake',
        `Delegated ${stake(value.unbondedAmount, context)} to ${validator(value.validatorIdentity, context)}`,
      ];
    case 'undelegate':
      return [
        'stake',
        `Undelegated ${stake(value.unbondedAmount, context)} from ${validator(value.validatorIdentity, context)}`,
      ];
    case 'undelegateClaim':
      return ['stake', claimedStake(value.body!, context)];
    case 'validatorDefinition':
      return ['stake', `Published the definition of validator ${quoted(value.validator?.name ?? '')}`];
    case 'actionDutchAuctionSchedule':
      return [
        'market',
        `Started an auction to ${describeAuction(termsOf(value.action!.description!, context.metadataOf))}`,
      ];
    case 'actionDutchAuctionEnd':
      return ['market', `Ended auction ${shortId(bech32mAuctionId(value.auctionId!))}`];
    case 'actionDutchAuctionWithdraw':
      return ['market', `${withdrew(context)} auction ${shortId(bech32mAuctionId(value.action!.auctionId!))}`];
    case 'proposalSubmit': {
      const { id, title = '' } = value.proposal ?? {};
      return [
        'governance',
        `Submitted proposal ${id}, ${quoted(title)}, with a deposit of ${stake(value.depositAmount, context)}`,
      ];
    }
    case 'proposalWithdraw':
      return ['governance', `Withdrew proposal ${value.proposal}`];
    case 'proposalDepositClaim':
      return value.outcome?.outcome.case === 'slashed'
        ? ['governance', `Settled proposal ${value.proposal}, whose deposit was slashed`]
        : [
            'governance',
            `Claimed back the deposit of ${stake(value.depositAmount, context)} for proposal ${value.proposal}`,
          ];
    case 'delegatorVote': {
      const body = value.delegatorVote.value?.delegatorVote?.body;
      return ['governance', `Voted ${choice(body?.vote)} on proposal ${body?.proposal}`];
    }
    case 'validatorVote':
      return [
        'governance',
        `Voted ${choice(value.body?.vote)} on proposal ${value.body?.proposal} as ${validator(value.body?.identityKey, context)}`,
      ];
    case 'actionLiquidityTournamentVote': {
      const denom = value.liquidityTournamentVote.value?.vote?.body?.incentivized?.denom ?? '';
      return ['governance', `Voted for ${unitOf(ofDenom(undefined, denom, context)).name} in the liquidity tournament`];
    }
    case 'communityPoolDeposit':
      return [
        'governance',
        `Gave ${formatValue(valueOf(value.value?.amount, value.value?.assetId, context))} to the community pool`,
      ];
    case 'ics20Withdrawal': {
      const sent = formatValue(ofDenom(value.amount, value.denom?.denom ?? '', context));
      return [
        'ibc',
        `Unshielded ${sent} to ${quoted(value.destinationChainAddress)} through ${displayName(value.sourceChannel)}`,
      ];
    }
    case 'ibcRelayAction':
      return ['ibc', 'Relayed a message from another chain'];
    default:
      return ['moved', 'Took an action that Gloam cannot describe'];
  }
}
