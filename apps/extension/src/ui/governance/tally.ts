import { bytesToHex } from '@noble/hashes/utils.js';
import { GovernanceService } from '@penumbra-zone/protobuf';
import { Vote_Vote } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { serviceClient } from '../services.ts';

export const CHOICES = [
  { key: 'yes', label: 'Yes', value: Vote_Vote.YES },
  { key: 'no', label: 'No', value: Vote_Vote.NO },
  { key: 'abstain', label: 'Abstain', value: Vote_Vote.ABSTAIN },
] as const;

export type Tally = Record<'yes' | 'no' | 'abstain' | 'power', bigint>;

/** As the chain's `current_tally` counts: a validator votes with whatever of its power its delegators have not used. */
export async function readTally(proposalId: bigint, signal: AbortSignal): Promise<Tally> {
  const governance = serviceClient(GovernanceService);
  const [votes, delegators, { votingPower: power }] = await Promise.all([
    Array.fromAsync(governance.validatorVotes({ proposalId }, { signal })),
    Array.fromAsync(governance.allTalliedDelegatorVotesForProposal({ proposalId }, { signal })),
    governance.votingPowerAtProposalStart({ proposalId }, { signal }),
  ]);
  const total = { yes: 0n, no: 0n, abstain: 0n, power };
  const used = new Map<string, bigint>();
  for (const { identityKey, tally } of delegators) {
    for (const { key } of CHOICES) total[key] += tally?.[key] ?? 0n;
    used.set(bytesToHex(identityKey!.ik), tally ? tally.yes + tally.no + tally.abstain : 0n);
  }
  // One at a time, to stay within the calls that a page may have open.
  for (const { identityKey, vote } of votes) {
    const { votingPower } = await governance.votingPowerAtProposalStart({ proposalId, identityKey }, { signal });
    const left = votingPower - (used.get(bytesToHex(identityKey!.ik)) ?? 0n);
    const choice = CHOICES.find(({ value }) => value === vote?.vote);
    if (choice && left > 0n) total[choice.key] += left;
  }
  return total;
}
