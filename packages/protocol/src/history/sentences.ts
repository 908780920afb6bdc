// The English for each event, in the past tense. No sentence is stored, so changing one needs no migration.
import { hexToBytes } from '@noble/hashes/utils.js';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import { formatValue, metadataOfDenom, type Quantity, quantityOf, STAKING_TOKEN_ID, unitOf } from '../assets.ts';
import { displayName } from '../display-text.ts';
import { logError } from '../log.ts';
import { quoted, shortId } from '../plan/actions/words.ts';
import { list } from '../values.ts';
import type { EventOf, HistoryEvent, PlainValue, VoteChoice } from './events.ts';
import {
  auctionName,
  describeAuctionStarted,
  describeAuctionWithdrawn,
  describeOpened,
  describePositions,
  describeWithdrawn,
} from './market-sentences.ts';
import type { Names } from './names.ts';

const UNKNOWN_ACTION = 'Took an action that Gloam cannot describe';

const CHOICES: Record<VoteChoice, string> = { yes: 'yes', no: 'no', abstain: 'to abstain' };

/** A transaction can have one such action for each note, and the same sentence is then shown only once. */
const ONE_FOR_EACH_NOTE = new Set<HistoryEvent['type']>([
  'delegatorVoted',
  'validatorVoted',
  'tournamentVoted',
  'stakeClaimed',
]);

const show = (value: PlainValue, names: Names): string => formatValue(names.quantity(value));

const showAll = (values: PlainValue[], names: Names): string => list(values.map(names.quantity));

const showStake = (amount: string, { metadataOf }: Names): string =>
  formatValue(quantityOf(BigInt(amount), STAKING_TOKEN_ID, metadataOf));

function validatorName(identityKey: string, { validators }: Names): string {
  const name = validators.get(identityKey);
  return name ? quoted(name) : `validator ${shortId(bech32mIdentityKey({ ik: hexToBytes(identityKey) }))}`;
}

/** The wallet may have no metadata for an asset that an action gives by its denomination. */
function assetOfDenom(denom: string, { metadataOf }: Names): Omit<Quantity, 'amount'> {
  const derived = metadataOfDenom(denom);
  const assetId = derived.penumbraAssetId!;
  return { assetId, metadata: metadataOf(assetId) ?? derived };
}

function describeSwap({ inputs, outputs }: EventOf<'swapped'>, names: Names): string {
  const soldIndex = BigInt(inputs[1][0]) === 0n ? 0 : 1;
  const boughtIndex = soldIndex === 0 ? 1 : 0;
  const sold = names.quantity(inputs[soldIndex]);
  const otherInput = names.quantity(inputs[boughtIndex]);
  const boughtName = unitOf(otherInput).name;
  if (!outputs) return `Swapped ${showAll(inputs, names)} for ${boughtName}`;
  const sellsBoth = otherInput.amount > 0n;
  if (sellsBoth) return `Swapped ${showAll(inputs, names)} for ${showAll(outputs, names)}`;

  const unfilled = names.quantity(outputs[soldIndex]);
  if (unfilled.amount === sold.amount) return `Offered ${formatValue(sold)} for ${boughtName}, and found no buyer`;
  const filled = { ...sold, amount: sold.amount - unfilled.amount };
  const sentence = `Swapped ${formatValue(filled)} for ${show(outputs[boughtIndex], names)}`;
  return unfilled.amount > 0n ? `${sentence}; ${formatValue(unfilled)} more found no buyer` : sentence;
}

function describeStakeClaim({ validator, amounts }: EventOf<'stakeClaimed'>, names: Names): string {
  const origin = `that had unbonded from ${validatorName(validator, names)}`;
  if (!amounts) return `Claimed stake ${origin}`;
  const sentence = `Claimed ${showStake(amounts.claimed, names)} ${origin}`;
  const wasSlashed = BigInt(amounts.slashed) > 0n;
  return wasSlashed ? `${sentence}, after ${showStake(amounts.slashed, names)} lost to slashing` : sentence;
}

function describeBalanceChanges({ spent, received }: EventOf<'balancesChanged'>, names: Names): string {
  if (spent.length === 0) return received.length > 0 ? `Received ${showAll(received, names)}` : 'No balance changed';
  const sentence = `Spent ${showAll(spent, names)}`;
  return received.length > 0 ? `${sentence}, and received ${showAll(received, names)}` : sentence;
}

function describeEvent(event: HistoryEvent, names: Names): string {
  switch (event.type) {
    case 'sent': {
      const sentence = `Sent ${showAll(event.values, names)}`;
      return event.recipientCount > 1 ? `${sentence} to ${event.recipientCount} recipients` : sentence;
    }
    case 'received':
      return event.values.length > 0 ? `Received ${showAll(event.values, names)}` : 'Received an empty payment';
    case 'movedBetweenAccounts':
      return `Moved ${showAll(event.values, names)} between accounts`;
    case 'notesMerged':
      return `Merged ${event.spends} notes into ${event.outputs}`;
    case 'paidSelf':
      return 'Paid itself, within one account';
    case 'balancesChanged':
      return describeBalanceChanges(event, names);

    case 'genesisAllocation':
      return `Started with ${show(event.value, names)} at genesis`;
    case 'commissionReward':
      return `Earned ${show(event.value, names)} from a validator's commission in epoch ${event.epoch}`;
    case 'tournamentReward':
      return `Earned ${show(event.value, names)} in the liquidity tournament of epoch ${event.epoch}`;
    case 'communityPoolPayout':
      return `Received ${show(event.value, names)} from the community pool`;

    case 'swapped':
      return describeSwap(event, names);
    case 'swapClaimed':
      return event.outputs ? `Claimed ${showAll(event.outputs, names)} from a swap` : "Claimed another wallet's swap";

    case 'delegated':
      return `Delegated ${showStake(event.amount, names)} to ${validatorName(event.validator, names)}`;
    case 'undelegated':
      return `Undelegated ${showStake(event.amount, names)} from ${validatorName(event.validator, names)}`;
    case 'stakeClaimed':
      return describeStakeClaim(event, names);
    case 'validatorDefined':
      return `Published the definition of validator ${quoted(event.publishedName)}`;

    case 'positionsOpened':
      return describeOpened(event, names);
    case 'positionsClosed':
      return `Closed ${describePositions(event, names)}`;
    case 'positionsWithdrawn':
      return describeWithdrawn(event, names);
    case 'auctionStarted':
      return describeAuctionStarted(event, names);
    case 'auctionEnded':
      return `Ended ${auctionName(event.auction)}`;
    case 'auctionWithdrawn':
      return describeAuctionWithdrawn(event, names);

    case 'proposalSubmitted': {
      const deposit = showStake(event.deposit, names);
      return `Submitted proposal ${event.proposal}, ${quoted(event.title)}, with a deposit of ${deposit}`;
    }
    case 'proposalWithdrawn':
      return `Withdrew proposal ${event.proposal}`;
    case 'depositClaimed':
      return `Claimed back the deposit of ${showStake(event.deposit, names)} for proposal ${event.proposal}`;
    case 'depositSlashed':
      return `Settled proposal ${event.proposal}, whose deposit was slashed`;
    case 'delegatorVoted':
      return `Voted ${CHOICES[event.choice]} on proposal ${event.proposal}`;
    case 'validatorVoted':
      return `Voted ${CHOICES[event.choice]} on proposal ${event.proposal} as ${validatorName(event.validator, names)}`;
    case 'tournamentVoted':
      return `Voted for ${unitOf(assetOfDenom(event.denom, names)).name} in the liquidity tournament`;
    case 'communityPoolDeposit':
      return `Gave ${show(event.value, names)} to the community pool`;

    case 'shielded':
      return `Shielded ${show(event.value, names)} from ${quoted(event.sender)} on another chain`;
    case 'unshielded': {
      const sent = formatValue({ ...assetOfDenom(event.denom, names), amount: BigInt(event.amount) });
      return `Unshielded ${sent} to ${quoted(event.destination)} through ${displayName(event.channel)}`;
    }
    case 'transferRefunded':
      return `Refunded ${show(event.value, names)}: the transfer through ${displayName(event.channel)} did not arrive`;
    case 'ibcRelayed':
      return 'Relayed a message from another chain';

    case 'unknownAction':
      return UNKNOWN_ACTION;
  }
}

/**
 * This runs while a row is drawn, so it must not throw. A node can send an action that the chain would refuse, such as a
 * position whose price divides by zero.
 */
function describeSafely(event: HistoryEvent, names: Names): string {
  try {
    return describeEvent(event, names);
  } catch (error) {
    logError('Could not describe an entry of history', error);
    return UNKNOWN_ACTION;
  }
}

/** An entry's text. It is safe to show. */
export function describeEvents(events: readonly HistoryEvent[], names: Names): string {
  const sentences: string[] = [];
  for (const event of events) {
    const sentence = describeSafely(event, names);
    const isRepeat = ONE_FOR_EACH_NOTE.has(event.type) && sentences.includes(sentence);
    if (!isRepeat) sentences.push(sentence);
  }
  return sentences.join('. ');
}
