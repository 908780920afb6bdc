import type { PartialMessage } from '@bufbuild/protobuf';
import { Code, ConnectError, type ServiceImpl } from '@connectrpc/connect';
import { bech32mIdentityKey, identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import type { GovernanceService } from '@penumbra-zone/protobuf';
import type { ProposalListResponse } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { found } from '../core/found.ts';
import { streamOf } from '../core/stream-of.ts';
import type { StateRead } from '../state/store.ts';
import { NEXT_PROPOSAL_ID, proposalSlots, unfinishedProposals } from './slots.ts';
import { totalPower } from './tally.ts';

export function governanceService(state: StateRead): ServiceImpl<typeof GovernanceService> {
  function listing(id: bigint): PartialMessage<ProposalListResponse> {
    const slots = proposalSlots(id);
    return {
      proposal: found(slots.data.find(state), `proposal ${id} not found`),
      startBlockHeight: slots.start.read(state),
      endBlockHeight: slots.end.read(state),
      startPosition: slots.startPosition.read(state),
      state: slots.state.read(state),
    };
  }

  const allProposals = (): bigint[] =>
    Array.from({ length: Number(NEXT_PROPOSAL_ID.read(state)) }, (_, id) => BigInt(id));

  return {
    nextProposalId: () => ({ nextProposalId: NEXT_PROPOSAL_ID.read(state) }),

    proposalInfo({ proposalId }) {
      const { startBlockHeight, startPosition } = listing(proposalId);
      return { startBlockHeight, startPosition };
    },

    proposalData: ({ proposalId }) => ({
      ...listing(proposalId),
      proposalDepositAmount: proposalSlots(proposalId).deposit.read(state),
    }),

    proposalList: ({ inactive }) => streamOf((inactive ? allProposals() : unfinishedProposals(state)).map(listing)),

    proposalRateData: ({ proposalId }) =>
      streamOf(
        proposalSlots(proposalId)
          .rates.entries(state)
          .map(([, rateData]) => ({ rateData })),
      ),

    validatorVotes({ proposalId }) {
      const votes = proposalSlots(proposalId).votes.entries(state);
      return streamOf(votes.map(([identity, vote]) => ({ vote, identityKey: identityKeyFromBech32m(identity) })));
    },

    allTalliedDelegatorVotesForProposal({ proposalId }) {
      const tallies = proposalSlots(proposalId).tallied.entries(state);
      return streamOf(tallies.map(([identity, tally]) => ({ tally, identityKey: identityKeyFromBech32m(identity) })));
    },

    votingPowerAtProposalStart({ proposalId, identityKey }) {
      if (!identityKey) return { votingPower: totalPower(state, proposalId) };
      if (identityKey.ik.length !== 32)
        throw new ConnectError('identity key in request was bad protobuf', Code.InvalidArgument);
      const identity = bech32mIdentityKey(identityKey);
      const power = proposalSlots(proposalId).powers.at(identity).find(state);
      return { votingPower: found(power, `validator did not exist at proposal creation: ${identity}`).lo };
    },
  };
}
