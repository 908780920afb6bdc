// Counting votes (penumbra-sdk-governance, tally.rs and view.rs). Two bugs in version 2.0.6 are part of consensus, so
// `countDelegatorVotes` and `tallyResult` reproduce them.
import { fromAmount } from '@gloam/protocol';
import {
  type GovernanceParameters,
  Tally,
  type Vote,
  Vote_Vote,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type { StateDelta } from '../state/delta.ts';
import type { StateRead } from '../state/store.ts';
import { ensure } from '../core/rejection.ts';
import { proposalSlots } from './slots.ts';

export type Ratio = readonly [numerator: bigint, denominator: bigint];

/** A threshold is stored as text, such as `40/100`. */
export function parseRatio(text: string): Ratio {
  const [, numerator, denominator] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  ensure(numerator && denominator, `couldn't parse the ratio ${JSON.stringify(text)}`);
  return [BigInt(numerator), BigInt(denominator)];
}

export const exceeds = ([a, b]: Ratio, [c, d]: Ratio): boolean => a * d > b * c;

export function tallyOf({ vote }: Vote, power: bigint): Tally {
  if (vote === Vote_Vote.YES) return new Tally({ yes: power });
  if (vote === Vote_Vote.NO) return new Tally({ no: power });
  return new Tally({ abstain: power });
}

const plus = (a: Tally, b: Tally): Tally =>
  new Tally({ yes: a.yes + b.yes, no: a.no + b.no, abstain: a.abstain + b.abstain });

const totalOf = ({ yes, no, abstain }: Tally): bigint => yes + no + abstain;

export const totalPower = (state: StateRead, proposal: bigint): bigint =>
  proposalSlots(proposal)
    .powers.entries(state)
    .reduce((sum, [, power]) => sum + fromAmount(power), 0n);

/**
 * Counts the delegator votes cast since the last count. The chain adds each vote to the old tally and not to a running
 * one, so among a validator's new votes only the one with the greatest nullifier is counted.
 */
export function countDelegatorVotes(state: StateDelta, proposal: bigint): void {
  const { tallied, untallied } = proposalSlots(proposal);
  const latest = new Map<string, Tally>();
  for (const [name, vote] of untallied.entries(state)) {
    latest.set(name.slice(0, name.indexOf('/')), vote);
    state.delete(untallied.at(name).key);
  }
  for (const [identity, vote] of latest) {
    tallied.at(identity).write(state, plus(tallied.at(identity).find(state) ?? new Tally(), vote));
  }
}

/** A validator votes with the power that its delegators have not used themselves. */
export function currentTally(state: StateRead, proposal: bigint): Tally {
  const { powers, votes, tallied } = proposalSlots(proposal);
  return powers
    .entries(state)
    .flatMap(([identity, power]) => {
      const delegators = tallied.at(identity).find(state) ?? new Tally();
      const vote = votes.at(identity).find(state);
      const unusedPower = fromAmount(power) - totalOf(delegators);
      return vote && unusedPower > 0n ? [delegators, tallyOf(vote, unusedPower)] : [delegators];
    })
    .reduce(plus, new Tally());
}

export type TallyResult = 'passed' | 'failed' | 'slashed';

/** `failed` without a quorum, `slashed` if the no votes exceed the slash threshold, and otherwise undefined. */
function quorumOrSlashFailure(tally: Tally, power: bigint, parameters: GovernanceParameters): TallyResult | undefined {
  if (exceeds(parseRatio(parameters.proposalValidQuorum), [totalOf(tally), power])) return 'failed';
  return exceeds([tally.no, totalOf(tally)], parseRatio(parameters.proposalSlashThreshold)) ? 'slashed' : undefined;
}

/**
 * The chain divides the yes votes by `min(yes + no, 1)`. So given a quorum, a single yes vote passes any proposal that
 * is not slashed.
 */
export function tallyResult(tally: Tally, power: bigint, parameters: GovernanceParameters): TallyResult {
  const share: Ratio = [tally.yes, tally.yes + tally.no > 0n ? 1n : 0n];
  const failure = quorumOrSlashFailure(tally, power, parameters);
  if (failure) return failure;
  return exceeds(share, parseRatio(parameters.proposalPassThreshold)) ? 'passed' : 'failed';
}

export const passesAsEmergency = (tally: Tally, power: bigint, parameters: GovernanceParameters): boolean =>
  !quorumOrSlashFailure(tally, power, parameters) && exceeds([tally.yes, power], [1n, 3n]);
