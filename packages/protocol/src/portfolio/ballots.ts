// Protocol 2.0 adds up delegators' votes as each epoch ends, and for each validator keeps only the one with the greatest
// nullifier of those cast in that epoch (`tally_delegator_votes`). The others are lost, and their notes cannot vote again.
import { bytesToHex } from '@noble/hashes/utils.js';
import type { Vote_Vote } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { fromAmount } from '../amount.ts';
import { assetKey } from '../assets.ts';
import { accountOf, actionsOfKind, type Portfolio } from './holdings.ts';

export interface Ballot {
  /** A key shared by the votes of one validator's delegators in one epoch. */
  group: string;
  /** In hex. */
  nullifier: string;
  /** In UM's base units. */
  power: bigint;
}

/** The ballots that the chain counts, unless another delegator's vote displaces them. */
export function countedOf<Cast extends Ballot>(ballots: readonly Cast[]): Cast[] {
  const last = new Map(
    ballots.toSorted((a, b) => (a.nullifier < b.nullifier ? -1 : 1)).map(ballot => [ballot.group, ballot]),
  );
  return [...last.values()];
}

export const powerOfAll = (ballots: readonly Ballot[]): bigint => ballots.reduce((sum, { power }) => sum + power, 0n);

export interface CastBallot extends Ballot {
  account: number;
  vote: Vote_Vote;
}

/** The wallet's votes on a proposal, from its own transactions. */
export function ballotsOn(
  proposal: bigint,
  { notes, transactions, epochs }: Omit<Portfolio, 'key' | 'metadataOf'>,
): CastBallot[] {
  const byNullifier = new Map(notes.map(record => [bytesToHex(record.nullifier?.inner ?? new Uint8Array()), record]));
  return actionsOfKind('delegatorVote', transactions).flatMap(({ action: { body }, info }) => {
    const nullifier = bytesToHex(body?.nullifier?.inner ?? new Uint8Array());
    const record = byNullifier.get(nullifier);
    if (body?.proposal !== proposal || !record) return [];
    const epoch = epochs.filter(({ startHeight }) => startHeight <= info.height).length;
    const group = `${assetKey(record.note?.value?.assetId)} ${epoch}`;
    return {
      group,
      nullifier,
      power: fromAmount(body.unbondedAmount),
      account: accountOf(record),
      vote: body.vote?.vote ?? 0,
    };
  });
}
