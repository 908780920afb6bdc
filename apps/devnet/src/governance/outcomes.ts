// How a proposal ends, and what follows if it passed.
import type { PartialMessage } from '@bufbuild/protobuf';
import type { ProposalOutcome } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type { StateDelta } from '../state/delta.ts';
import { HEIGHT, PARAMETERS } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import { present } from '../core/fields.ts';
import { ensure } from '../core/rejection.ts';
import { NEXT_PROPOSAL_ID, parameterChangeAt, proposalSlots, unfinishedProposals } from './slots.ts';
import { countDelegatorVotes, currentTally, totalPower, tallyResult } from './tally.ts';

export function checkVotable(state: StateRead, id: bigint): void {
  const stage = present(proposalSlots(id).state.find(state), `proposal ${id} does not exist`).state.case;
  ensure(stage !== 'withdrawn', `proposal ${id} has already been withdrawn`);
  ensure(stage === 'voting', `voting on proposal ${id} has already concluded`);
}

/** Records the outcome. A proposal that passed takes effect at the start of the next block. */
export function finishProposal(
  state: StateDelta,
  id: bigint,
  outcome: PartialMessage<ProposalOutcome>['outcome'],
): void {
  const slots = proposalSlots(id);
  slots.state.write(state, { state: { case: 'finished', value: { outcome: { outcome } } } });
  state.delete(slots.unfinished.key);
  if (outcome?.case !== 'passed') return;
  const { payload } = slots.data.read(state);
  const next = HEIGHT.read(state) + 1n;
  if (payload.case === 'parameterChange') parameterChangeAt(next).write(state, payload.value);
  if (payload.case === 'communityPoolSpend') slots.paymentDue(next).write(state, id);
}

export function finishDueProposals(state: StateDelta): void {
  for (const id of unfinishedProposals(state)) {
    const slots = proposalSlots(id);
    if (HEIGHT.read(state) < slots.end.read(state)) continue;
    countDelegatorVotes(state, id);
    const stage = slots.state.read(state).state;
    if (stage.case === 'withdrawn') {
      finishProposal(state, id, { case: 'failed', value: { withdrawn: { reason: stage.value.reason } } });
    } else {
      const result = tallyResult(
        currentTally(state, id),
        totalPower(state, id),
        PARAMETERS.governanceParams.read(state),
      );
      finishProposal(state, id, { case: result, value: {} });
    }
  }
}

/**
 * Counts the delegator votes of every proposal, even a finished one: an emergency proposal can pass early, with votes
 * still uncounted.
 */
export function endGovernanceEpoch(state: StateDelta): void {
  for (let id = NEXT_PROPOSAL_ID.read(state) - 1n; id >= 0n; id--) countDelegatorVotes(state, id);
}
