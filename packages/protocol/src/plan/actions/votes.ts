// Voting power is the stake held when the poll began, so a note that has been spent since can still vote.
import { bytesToHex } from '@noble/hashes/utils.js';
import type { ActionLiquidityTournamentVotePlan } from '@penumbra-zone/protobuf/penumbra/core/component/funding/v1/funding_pb';
import {
  type DelegatorVotePlan,
  type Vote,
  Vote_Vote,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import type { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { ValidatorState_ValidatorStateEnum as State } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { type Action, ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { canonicalAddress } from '../../address.ts';
import { toAmount } from '../../amount.ts';
import { assetKey } from '../../assets.ts';
import type { GloamError } from '../../errors.ts';
import { votingPower } from '../../math/stake-rates.ts';
import { tokenOf } from '../../portfolio/tokens.ts';
import { currentEpoch } from '../chain.ts';
import { freshSecrets } from '../randomness.ts';
import { checkLength, failedPrecondition, readAmount, readOwnAddress, readValue, refuse } from '../read.ts';
import { StalePlan } from '../stale.ts';
import type { PlanContext } from '../state.ts';
import { stakingTokenFlow, tokenFlow } from './flows.ts';
import { findOpenProposal } from './proposals.ts';
import { accountOf, type Drafter, ephemeralAddress, type Rules } from './rules.ts';
import { delegationFlow, findValidator, showState } from './staking.ts';
import { nameOf, quoted, show } from './words.ts';

const MAX_DENOM_BYTES = 256;

const CHOICES = new Map([
  [Vote_Vote.YES, 'yes'],
  [Vote_Vote.NO, 'no'],
  [Vote_Vote.ABSTAIN, 'abstain'],
]);

export function showVote(vote: Vote | undefined): string {
  const choice = vote && CHOICES.get(vote.vote);
  if (!choice) throw refuse('A vote must be yes, no or abstain.');
  return choice;
}

/** One proposal, or one epoch's tournament. */
interface Poll {
  name: string;
  startPosition: bigint;
  startHeight: bigint;
  /** The nullifiers that the wallet has already voted with in this poll. */
  voted: Set<string>;
}

const hexOf = (id: { inner: Uint8Array } | undefined): string => bytesToHex(id?.inner ?? new Uint8Array());

async function votesSince(height: bigint, { chain }: PlanContext): Promise<Action['action'][]> {
  const recent = [...(await chain.history())].filter(info => info.height >= height);
  return recent.flatMap(({ transaction }) => transaction?.body?.actions.map(({ action }) => action) ?? []);
}

/** The reason that a note cannot vote in a poll, or undefined if it can. */
function whyIneligible({ position, heightSpent, nullifier }: SpendableNoteRecord, poll: Poll): GloamError | undefined {
  if (position >= poll.startPosition || (heightSpent !== 0n && heightSpent < poll.startHeight)) {
    return failedPrecondition(`This stake was not held when ${poll.name} began, so it cannot vote.`);
  }
  return poll.voted.has(hexOf(nullifier))
    ? failedPrecondition(`This stake has already voted in ${poll.name}.`)
    : undefined;
}

function ownNote(note: Note | undefined, position: bigint, { notes }: PlanContext): SpendableNoteRecord {
  const record = notes.find(each => each.position === position);
  if (!record?.note?.equals(note)) throw failedPrecondition("A note that is to vote is not this wallet's.");
  return record;
}

const accountOfNote = ({ addressIndex }: SpendableNoteRecord): number => addressIndex?.account ?? 0;

function voteFieldsOf({ note, position }: SpendableNoteRecord, { startPosition }: Poll, context: PlanContext) {
  const { scalar, proofBlindings } = freshSecrets(context);
  return { stakedNote: note, stakedNotePosition: position, startPosition, randomizer: scalar(), ...proofBlindings() };
}

async function proposalPoll(id: bigint, context: PlanContext) {
  const { label, startPosition, startBlockHeight: startHeight } = await findOpenProposal(id, context);
  const [rates, actions] = await Promise.all([context.chain.proposalRates(id), votesSince(startHeight, context)]);
  const bodies = actions.flatMap(action => (action.case === 'delegatorVote' ? (action.value.body ?? []) : []));
  const voted = new Set(bodies.filter(({ proposal }) => proposal === id).map(({ nullifier }) => hexOf(nullifier)));
  const rateByAsset = new Map(rates.map(rate => [assetKey(delegationFlow(0n, rate.identityKey).assetId), rate]));
  /**
   * A note's voting power: zero unless it holds delegation tokens of a validator that was active when the proposal
   * began.
   */
  const powerOf = ({ note }: SpendableNoteRecord): bigint => {
    const rate = rateByAsset.get(assetKey(note?.value?.assetId));
    return rate ? votingPower(rate, readAmount(note?.value?.amount)) : 0n;
  };
  return { name: `proposal ${id}`, label, startPosition, startHeight, voted, powerOf };
}

/**
 * The delegation tokens, by `assetKey`, with which the wallet has voted on a proposal in this epoch. If a second note
 * of the same token voted, the chain would count only one of the two.
 */
export async function votedThisEpoch(proposal: bigint, context: PlanContext): Promise<Set<string>> {
  const actions = await votesSince((await currentEpoch(context.chain)).startHeight, context);
  const bodies = actions.flatMap(action => (action.case === 'delegatorVote' ? (action.value.body ?? []) : []));
  return new Set(
    bodies
      .filter(body => body.proposal === proposal)
      .flatMap(({ value }) => (value?.assetId ? assetKey(value.assetId) : [])),
  );
}

/** Votes with the account's largest note for each validator, since the chain counts only one (portfolio/ballots.ts). */
export const draftDelegatorVotes: Drafter = async (request, context) => {
  const drafts = request.delegatorVotes.map(async ({ proposal, vote }) => {
    const poll = await proposalPoll(proposal, context);
    const account = accountOf(request);
    const staked = context.notes.filter(record => accountOfNote(record) === account && poll.powerOf(record) > 0n);
    const eligible = staked.filter(record => !whyIneligible(record, poll));
    if (eligible.length === 0) {
      throw failedPrecondition(
        staked.some(({ nullifier }) => poll.voted.has(hexOf(nullifier)))
          ? `Account ${account} has already voted on ${poll.name}.`
          : `Account ${account} had no stake with an active validator when ${poll.name} began, so it cannot vote.`,
      );
    }
    const taken = await votedThisEpoch(proposal, context);
    const stakeOf = ({ note }: SpendableNoteRecord) => assetKey(note?.value?.assetId);
    const smallestFirst = eligible
      .filter(record => !taken.has(stakeOf(record)))
      .sort((a, b) => Number(poll.powerOf(a) - poll.powerOf(b)));
    if (smallestFirst.length === 0) {
      throw failedPrecondition(
        'In an epoch the chain counts one note for each validator, and yours has voted. The rest can vote in the next.',
      );
    }
    return [...new Map(smallestFirst.map(record => [stakeOf(record), record])).values()].map(record => {
      const value = {
        proposal,
        vote,
        unbondedAmount: toAmount(poll.powerOf(record)),
        ...voteFieldsOf(record, poll, context),
      };
      return new ActionPlan({ action: { case: 'delegatorVote', value } });
    });
  });
  return (await Promise.all(drafts)).flat();
};

export const delegatorVote: Rules<DelegatorVotePlan> = {
  flows: ({ proposal, unbondedAmount }) => [tokenFlow(readAmount(unbondedAmount), `uvoted_on_${proposal}`)],
  uses: ({ proposal, stakedNotePosition }) => `the vote of note ${stakedNotePosition} on proposal ${proposal}`,
  async explain(vote, context) {
    const choice = showVote(vote.vote);
    const record = ownNote(vote.stakedNote, vote.stakedNotePosition, context);
    const poll = await proposalPoll(vote.proposal, context);
    const refusal = whyIneligible(record, poll);
    const power = poll.powerOf(record);
    if (refusal) throw refusal;
    if (power === 0n)
      throw failedPrecondition(`This note was not stake with an active validator when ${poll.name} began.`);
    if (vote.startPosition !== poll.startPosition || readAmount(vote.unbondedAmount) !== power) {
      throw refuse(`The plan misstates the start of ${poll.name}, or the weight of the vote.`);
    }
    return (
      `Vote ${choice} on ${poll.label}, with ${show(readValue(record.note?.value), context)} of account ` +
      `${accountOfNote(record)}, which counts as ${show(stakingTokenFlow(power), context)}.`
    );
  },
  reveals: () => 'The vote, the amount of stake behind it, and its validator',
};

async function tournamentPoll({ index, startHeight }: Epoch, context: PlanContext): Promise<Poll> {
  const actions = await votesSince(startHeight, context);
  const voted = actions.flatMap(action =>
    action.case === 'actionLiquidityTournamentVote' ? hexOf(action.value.body?.nullifier) : [],
  );
  // A position in the commitment tree is an epoch, a block and a commitment index, of 16 bits each.
  return { name: `the tournament of epoch ${index}`, startPosition: index << 32n, startHeight, voted: new Set(voted) };
}

async function whyIneligibleForTournament(
  record: SpendableNoteRecord,
  poll: Poll,
  context: PlanContext,
): Promise<GloamError | undefined> {
  const { amount, assetId } = readValue(record.note?.value);
  const held = tokenOf(context.metadataOf(assetId)?.base);
  if (held?.kind !== 'delegation') return refuse('Only delegation tokens vote in the tournament.');
  const refusal = whyIneligible(record, poll);
  if (refusal) return refusal;
  const { label, state, rate } = await findValidator(held.validator, context);
  if (state === State.DEFINED || state === State.TOMBSTONED) {
    return failedPrecondition(`The ${label} is ${showState(state)}, so its stake cannot vote.`);
  }
  return votingPower(rate, amount) === 0n ? refuse('This stake is too small to vote.') : undefined;
}

/** Votes with each of the request's notes that is eligible. */
export const draftTournamentVotes: Drafter = async (request, context) => {
  const drafts = request.actionLiquidityTournamentVote.map(
    async ({ incentivized, rewardsRecipient: given, stakedNotes }) => {
      const records = stakedNotes.map(({ note, position }) => ownNote(note, position, context));
      const poll = await tournamentPoll(await currentEpoch(context.chain), context);
      const refusals = await Promise.all(records.map(record => whyIneligibleForTournament(record, poll, context)));
      const eligible = records.filter((_, i) => !refusals[i]);
      if (eligible.length === 0) throw refusals[0] ?? refuse('The request names no stake to vote with.');
      const rewardsRecipient = given ? canonicalAddress(given) : ephemeralAddress(request, context);
      return eligible.map(record => {
        const value = { incentivized, rewardsRecipient, ...voteFieldsOf(record, poll, context) };
        return new ActionPlan({ action: { case: 'actionLiquidityTournamentVote', value } });
      });
    },
  );
  return (await Promise.all(drafts)).flat();
};

export const tournamentVote: Rules<ActionLiquidityTournamentVotePlan> = {
  flows: () => [],
  uses: ({ stakedNotePosition }) => `the tournament vote of note ${stakedNotePosition}`,
  async explain(vote, context) {
    const denom = vote.incentivized?.denom ?? '';
    checkLength(denom, MAX_DENOM_BYTES, "asset's name");
    if (!denom.startsWith('transfer/')) throw refuse('A tournament vote must be for an asset that came over IBC.');
    const { account } = readOwnAddress(context.key, vote.rewardsRecipient, 'address for the rewards');
    const record = ownNote(vote.stakedNote, vote.stakedNotePosition, context);
    const epoch = await currentEpoch(context.chain);
    const poll = await tournamentPoll(epoch, context);
    if (vote.startPosition !== poll.startPosition) {
      throw new StalePlan(`This vote is not for the start of epoch ${epoch.index}, which the chain is now in.`);
    }
    const refusal = await whyIneligibleForTournament(record, poll, context);
    if (refusal) throw refusal;
    const asset = tokenFlow(0n, denom);
    const name = context.metadataOf(asset.assetId)?.symbol
      ? `${nameOf(asset, context)} (${quoted(denom)})`
      : quoted(denom);
    return (
      `Vote for ${name} in ${poll.name}, with ${show(readValue(record.note?.value), context)} of account ${accountOfNote(record)}, ` +
      `and take any reward in account ${account}.`
    );
  },
  reveals: () => 'The vote, the amount of stake behind it, its validator, and the address for the reward',
};
