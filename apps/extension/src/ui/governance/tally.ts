import { type Tally, tallyOf } from '@gloam/protocol';
import { GovernanceService } from '@penumbra-zone/protobuf';
import { serviceClient } from '../services.ts';

/** `power` is the total voting power when the proposal began. */
export async function readTally(proposalId: bigint, signal: AbortSignal): Promise<Tally & { power: bigint }> {
  const governance = serviceClient(GovernanceService);
  const [votes, delegators, { votingPower: power }] = await Promise.all([
    Array.fromAsync(governance.validatorVotes({ proposalId }, { signal })),
    Array.fromAsync(governance.allTalliedDelegatorVotesForProposal({ proposalId }, { signal })),
    governance.votingPowerAtProposalStart({ proposalId }, { signal }),
  ]);
  // One at a time, to stay within the calls that a page may have open.
  const validators = await Array.fromAsync(votes, async ({ identityKey, vote }) => {
    const { votingPower } = await governance.votingPowerAtProposalStart({ proposalId, identityKey }, { signal });
    return { identityKey, vote: vote?.vote, power: votingPower };
  });
  return { ...tallyOf(validators, delegators), power };
}
