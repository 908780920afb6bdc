// Submitting a proposal exchanges the deposit for an NFT. Withdrawing the proposal and claiming the deposit each
// exchange that NFT for another.
import { fromAmount } from '@gloam/protocol';
import {
  EventProposalDepositClaim,
  EventProposalSubmit,
  EventProposalWithdraw,
  type Proposal,
  Proposal_ParameterChange,
  type ProposalDepositClaim,
  type ProposalOutcome,
  type ProposalSubmit,
  type ProposalWithdraw,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { registerDenom, STAKING_DENOM } from '../core/denoms.ts';
import { buildPayment, type Payment } from '../community-pool/payment.ts';
import { validatorSlots } from '../stake/slots.ts';
import { activeValidators } from '../stake/validators.ts';
import type { StateDelta } from '../state/delta.ts';
import { HEIGHT, PARAMETERS } from '../state/slots.ts';
import { commitToDenoms } from '../core/balance.ts';
import type { ActionHandler } from '../core/handler.ts';
import { present, withinBytes } from '../core/fields.ts';
import { during, ensure } from '../core/rejection.ts';
import { checkVotable } from './outcomes.ts';
import { changedParameters } from './parameter-change.ts';
import { NEXT_PROPOSAL_ID, proposalSlots } from './slots.ts';

/** Validates the proposal. Also drops a parameter change's deprecated fields, as the chain does before hashing. */
function readProposal({ title, description, payload }: Proposal): void {
  withinBytes(title, 80, 'proposal title field must be less than 80 characters');
  withinBytes(description, 10_000, 'proposal description must be less than 10,000 characters');
  ensure(payload.case, 'missing proposal payload');
  ensure(
    payload.case !== 'freezeIbcClient' && payload.case !== 'unfreezeIbcClient',
    `the devnet does not run the ${payload.case} proposal; use a real node for it`,
  );
  if (payload.case === 'signaling') {
    withinBytes(payload.value.commit, 255, 'proposal commit hash must be less than 255 bytes');
  } else if (payload.case === 'communityPoolSpend') {
    const { typeUrl } = present(payload.value.transactionPlan, 'missing transaction plan');
    ensure(typeUrl === `/${TransactionPlan.typeName}`, `unknown transaction plan type url: ${typeUrl}`);
  } else if (payload.case === 'parameterChange') {
    const { changes, preconditions } = payload.value;
    for (const { key, value, component } of [...changes, ...preconditions]) {
      withinBytes(key, 64, 'key length must be less than or equal to 64 characters');
      withinBytes(value, 2048, 'value length must be less than or equal to 2048 characters');
      withinBytes(component, 64, 'component length must be less than or equal to 64 characters');
    }
    payload.value = new Proposal_ParameterChange({ changes, preconditions });
  }
}

const paymentOf = ({ payload }: Proposal): Payment | undefined =>
  payload.case === 'communityPoolSpend' ? buildPayment(payload.value.transactionPlan!.value) : undefined;

function openProposal(state: StateDelta, submit: ProposalSubmit, proposal: Proposal): void {
  const { id } = proposal;
  const slots = proposalSlots(id);
  const startHeight = HEIGHT.read(state);
  const endHeight = startHeight + PARAMETERS.governanceParams.read(state).proposalVotingBlocks;
  for (const identity of activeValidators(state)) {
    slots.rates.at(identity).write(state, validatorSlots(identity).rate.read(state));
    slots.powers.at(identity).write(state, validatorSlots(identity).power.read(state));
  }
  NEXT_PROPOSAL_ID.write(state, id + 1n);
  slots.data.write(state, proposal);
  slots.deposit.write(state, submit.depositAmount!);
  slots.state.write(state, { state: { case: 'voting', value: {} } });
  slots.unfinished.write(state, {});
  slots.start.write(state, startHeight);
  slots.end.write(state, BigInt.asUintN(64, endHeight));
  // Only notes from before this block can vote.
  slots.startPosition.write(state, state.pending.firstPosition);
  registerDenom(state, `proposal_${id}_deposit`);
  registerDenom(state, `uvoted_on_${id}`);
  state.pending.events.push(new EventProposalSubmit({ submit, startHeight, endHeight: slots.end.read(state) }));
}

export function proposalSubmitHandler(submit: ProposalSubmit): ActionHandler {
  const proposal = present(submit.proposal, 'missing proposal in `Propose`');
  readProposal(proposal);
  const deposit = fromAmount(present(submit.depositAmount, 'missing deposit amount in `Propose`'));
  const { id, payload } = proposal;

  return {
    balanceCommitment: commitToDenoms({ [`proposal_${id}_deposit`]: 1n, [STAKING_DENOM]: -deposit }),

    checkStateless: () => void paymentOf(proposal),

    checkStateful(state) {
      const required = fromAmount(PARAMETERS.governanceParams.read(state).proposalDepositAmount);
      ensure(
        deposit === required,
        `submitted proposal deposit of ${deposit}${STAKING_DENOM} does not match required proposal deposit of ${required}${STAKING_DENOM}`,
      );
      const next = NEXT_PROPOSAL_ID.read(state);
      ensure(id === next, `submitted proposal ID ${id} does not match expected proposal ID ${next}`);
      if (payload.case === 'parameterChange') {
        during('proposed parameter changes do not apply to current parameters', () =>
          changedParameters(state, payload.value),
        );
      } else if (payload.case === 'communityPoolSpend') {
        const { communityPoolSpendProposalsEnabled } = PARAMETERS.communityPoolParams.read(state);
        ensure(communityPoolSpendProposalsEnabled, 'Community Pool spend proposals are not enabled');
        during('submitted Community Pool spend transaction failed stateless checks', () =>
          paymentOf(proposal)?.check(),
        );
      }
    },

    execute(state) {
      const payment = paymentOf(proposal);
      if (payment) proposalSlots(id).payment.write(state, payment.transaction);
      openProposal(state, submit, proposal);
    },
  };
}

export function proposalWithdrawHandler(withdraw: ProposalWithdraw): ActionHandler {
  const { proposal: id, reason } = withdraw;
  const token = `proposal_${id}_unbonding_deposit`;
  return {
    balanceCommitment: commitToDenoms({ [token]: 1n, [`proposal_${id}_deposit`]: -1n }),
    checkStateless: () => withinBytes(reason, 80, 'proposal withdrawal reason must fit within 80 characters'),
    checkStateful: state => checkVotable(state, id),
    execute(state) {
      proposalSlots(id).state.write(state, { state: { case: 'withdrawn', value: { reason } } });
      registerDenom(state, token);
      state.pending.events.push(new EventProposalWithdraw({ withdraw }));
    },
  };
}

const withdrawalOf = ({ outcome }: ProposalOutcome): { reason: string } | undefined =>
  outcome.case === 'passed' ? undefined : outcome.value?.withdrawn;

/** Formats an outcome as it appears in the real node's error messages. */
function describe(outcome: ProposalOutcome, showReason: (reason: string) => string): string {
  if (outcome.outcome.case === 'passed') return 'Passed';
  const withdrawal = withdrawalOf(outcome);
  const withdrawn = withdrawal ? `WithReason { reason: ${showReason(withdrawal.reason)} }` : 'No';
  return `${outcome.outcome.case === 'failed' ? 'Failed' : 'Slashed'} { withdrawn: ${withdrawn} }`;
}

/** The real node stores a claimed proposal as finished. Only the token that the claim burns prevents a second one. */
export function proposalDepositClaimHandler(claim: ProposalDepositClaim): ActionHandler {
  const id = claim.proposal;
  const deposit = fromAmount(present(claim.depositAmount, 'missing deposit amount in `ProposalDepositClaim`'));
  const outcome = present(claim.outcome, 'missing outcome in `ProposalDepositClaim`');
  const result = present(outcome.outcome.case, 'missing proposal outcome');
  const withdrawal = withdrawalOf(outcome);
  ensure(!withdrawal?.reason, 'withdrawn reason is not empty');
  const token = `proposal_${id}_${result}`;

  return {
    balanceCommitment: commitToDenoms({
      [token]: 1n,
      [`proposal_${id}_${withdrawal ? 'unbonding_deposit' : 'deposit'}`]: -1n,
      [STAKING_DENOM]: result === 'slashed' ? 0n : deposit,
    }),

    checkStateful(state) {
      const slots = proposalSlots(id);
      const stage = present(slots.state.find(state), `proposal ${id} does not exist`).state;
      ensure(stage.case !== 'withdrawn', `proposal ${id} has been withdrawn but voting has not concluded`);
      ensure(stage.case === 'finished', `proposal ${id} is still voting`);
      const paid = fromAmount(slots.deposit.read(state));
      ensure(
        deposit === paid,
        `proposal deposit claim for ${deposit}${STAKING_DENOM} does not match proposal deposit of ${paid}${STAKING_DENOM}`,
      );
      const actual = stage.value.outcome!;
      ensure(
        actual.outcome.case === result && !withdrawalOf(actual) === !withdrawal,
        `proposal ${id} has outcome ${describe(actual, JSON.stringify)}, but deposit claim has outcome ${describe(outcome, () => '()')}`,
      );
    },

    execute(state) {
      registerDenom(state, token);
      state.pending.events.push(new EventProposalDepositClaim({ depositClaim: claim }));
    },
  };
}
