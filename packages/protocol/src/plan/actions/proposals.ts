import {
  type CommunityPoolDeposit,
  type Proposal,
  type ProposalDataResponse,
  type ProposalDepositClaim,
  ProposalOutcome,
  type ProposalSubmit,
  type ProposalWithdraw,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { formatAddress } from '../../address.ts';
import { fromAmount } from '../../amount.ts';
import { GloamError } from '../../errors.ts';
import { checkLength, failedPrecondition, required, readAddress, readAmount, readValue, refuse } from '../read.ts';
import { StalePlan } from '../stale.ts';
import type { PlanContext } from '../state.ts';
import { type Flow, stakingTokenFlow, negateFlow, tokenFlow } from './flows.ts';
import type { Rules } from './rules.ts';
import { quoted, show } from './words.ts';

// The chain's limits, in bytes.
const MAX_TITLE = 80;
const MAX_REASON = 80;
const MAX_DESCRIPTION = 10_000;

const DESCRIPTION_SHOWN = 280;

const KINDS = {
  signaling: 'signaling',
  emergency: 'emergency',
  parameterChange: 'parameter change',
  communityPoolSpend: 'community pool spend',
  upgradePlan: 'upgrade',
  freezeIbcClient: 'IBC client freeze',
  unfreezeIbcClient: 'IBC client unfreeze',
};

const nft = (amount: bigint, id: bigint, state: string): Flow => tokenFlow(amount, `proposal_${id}_${state}`);

const labelOf = (id: bigint, proposal: Proposal | undefined): string =>
  `${proposal?.payload.case ? `${KINDS[proposal.payload.case]} ` : ''}proposal ${id}, ${quoted(proposal?.title ?? '')}`;

export type FoundProposal = Pick<
  ProposalDataResponse,
  'state' | 'startBlockHeight' | 'startPosition' | 'proposalDepositAmount'
> & { label: string };

async function findProposal(id: bigint, { chain }: PlanContext): Promise<FoundProposal> {
  const data = await chain.proposal(id);
  if (!data) throw new GloamError('not_found', `The chain has no proposal ${id}.`);
  return { ...data, label: labelOf(id, data.proposal) };
}

export async function findOpenProposal(id: bigint, context: PlanContext): Promise<FoundProposal> {
  const proposal = await findProposal(id, context);
  const state = proposal.state?.state.case;
  if (state === 'voting') return proposal;
  throw failedPrecondition(
    state === 'withdrawn' ? `Proposal ${id} has been withdrawn.` : `Voting on proposal ${id} has ended.`,
  );
}

/**
 * The deposit and the outcome that a claim must state. The outcome omits the reason for which a proposal was withdrawn.
 */
async function claimable(id: bigint, context: PlanContext) {
  const { state, proposalDepositAmount: depositAmount, label } = await findProposal(id, context);
  if (state?.state.case === 'claimed') throw failedPrecondition(`The deposit of proposal ${id} is already claimed.`);
  if (state?.state.case !== 'finished')
    throw failedPrecondition(`The voting period of proposal ${id} is not over yet.`);
  const outcome = new ProposalOutcome(state.state.value.outcome).clone();
  const { value } = outcome.outcome;
  if (value && 'withdrawn' in value && value.withdrawn) value.withdrawn.reason = '';
  return { depositAmount, outcome, label };
}

/**
 * Fills in the fields of a proposal or a deposit claim that the chain determines. Any other action is returned
 * unchanged.
 */
export async function completeProposal(plan: ActionPlan, context: PlanContext): Promise<ActionPlan> {
  const { action } = plan;
  if (action.case === 'proposalSubmit') {
    const proposal = { ...required(action.value.proposal, 'proposal'), id: await context.chain.nextProposalId() };
    const depositAmount = context.appParameters.governanceParams?.proposalDepositAmount;
    return new ActionPlan({ action: { case: action.case, value: { proposal, depositAmount } } });
  }
  if (action.case === 'proposalDepositClaim') {
    const { proposal } = action.value;
    const { depositAmount, outcome } = await claimable(proposal, context);
    return new ActionPlan({ action: { case: action.case, value: { proposal, depositAmount, outcome } } });
  }
  return plan;
}

function showPoolSpend(bytes: Uint8Array, context: PlanContext): string {
  let plan;
  try {
    plan = TransactionPlan.fromBinary(bytes);
  } catch {
    throw refuse("The proposal's transaction is malformed.");
  }
  const steps = plan.actions.map(({ action }) => {
    if (action.case === 'communityPoolSpend')
      return `take ${show(readValue(action.value.value), context)} from the pool`;
    if (action.case === 'communityPoolOutput') {
      return `pay ${show(readValue(action.value.value), context)} to ${formatAddress(readAddress(action.value.address))}`;
    }
    throw new GloamError(
      'unimplemented',
      `This wallet cannot explain a proposal with this action: ${action.case ?? 'unknown'}.`,
    );
  });
  return steps.join(' and ') || 'do nothing';
}

function showPayload({ payload }: Proposal, context: PlanContext): string {
  switch (payload.case) {
    case 'signaling':
      return payload.value.commit ? `endorse commit ${quoted(payload.value.commit)}` : 'change nothing by itself';
    case 'emergency':
      return payload.value.haltChain ? 'halt the chain' : 'leave the chain running';
    case 'parameterChange': {
      const { changes, preconditions, oldParameters, newParameters } = payload.value;
      if (oldParameters ?? newParameters)
        throw refuse('The proposal changes parameters in a form that the chain no longer takes.');
      const list = (all: typeof changes, verb: string) =>
        all
          .map(({ component, key, value }) => `${quoted(`${component}.${key}`)} ${verb} ${quoted(value)}`)
          .join(' and ');
      return `set ${list(changes, 'to') || 'nothing'}${preconditions.length > 0 ? ` if ${list(preconditions, 'is')}` : ''}`;
    }
    case 'communityPoolSpend':
      return showPoolSpend(required(payload.value.transactionPlan, "proposal's transaction").value, context);
    case 'upgradePlan':
      return `halt the chain for an upgrade at block ${payload.value.height}`;
    case 'freezeIbcClient':
      return `freeze client ${quoted(payload.value.clientId)}`;
    case 'unfreezeIbcClient':
      return `unfreeze client ${quoted(payload.value.clientId)}`;
    case undefined:
      throw refuse('The proposal is of no known kind.');
  }
}

function showDescription(text: string): string {
  const characters = Array.from(text);
  const more = characters.length - DESCRIPTION_SHOWN;
  return quoted(characters.slice(0, DESCRIPTION_SHOWN).join('')) + (more > 0 ? ` and ${more} more characters` : '');
}

export const proposalSubmit: Rules<ProposalSubmit> = {
  flows: ({ proposal, depositAmount }) => [
    stakingTokenFlow(-readAmount(depositAmount)),
    nft(1n, required(proposal, 'proposal').id, 'deposit'),
  ],
  uses: ({ proposal }) => `the proposal number ${proposal?.id ?? 0n}`,
  async explain(action, context) {
    const proposal = required(action.proposal, 'proposal');
    checkLength(proposal.title, MAX_TITLE, "proposal's title");
    checkLength(proposal.description, MAX_DESCRIPTION, "proposal's description");
    const effect = showPayload(proposal, context);
    const deposit = stakingTokenFlow(fromAmount(context.appParameters.governanceParams?.proposalDepositAmount));
    if (readAmount(action.depositAmount) !== deposit.amount) {
      throw new StalePlan(`The chain now asks for a deposit of ${show(deposit, context)}.`);
    }
    const next = await context.chain.nextProposalId();
    if (proposal.id !== next) throw new StalePlan(`This is proposal ${proposal.id}, but the next one is now ${next}.`);
    return (
      `Submit ${labelOf(next, proposal)}, which would ${effect}, described as ${showDescription(proposal.description)}, ` +
      `with a deposit of ${show(deposit, context)} that is lost if voters slash it.`
    );
  },
  reveals: () => 'The whole proposal and its deposit',
};

export const proposalWithdraw: Rules<ProposalWithdraw> = {
  flows: ({ proposal }) => [nft(-1n, proposal, 'deposit'), nft(1n, proposal, 'unbonding_deposit')],
  async explain({ proposal, reason }, context) {
    checkLength(reason, MAX_REASON, 'reason');
    const { label } = await findOpenProposal(proposal, context);
    return `Withdraw ${label}, giving the public reason ${quoted(reason)}. Its deposit stays locked until voting ends.`;
  },
  reveals: () => 'Which proposal is withdrawn, and the reason',
};

export const proposalDepositClaim: Rules<ProposalDepositClaim> = {
  flows({ proposal, depositAmount, outcome }) {
    const { case: result, value } = outcome?.outcome ?? {};
    const wasWithdrawn = value && 'withdrawn' in value && value.withdrawn;
    return [
      nft(-1n, proposal, wasWithdrawn ? 'unbonding_deposit' : 'deposit'),
      nft(1n, proposal, required(result, "proposal's outcome")),
      ...(result === 'slashed' ? [] : [stakingTokenFlow(readAmount(depositAmount))]),
    ];
  },
  async explain(claim, context) {
    const { depositAmount, outcome, label } = await claimable(claim.proposal, context);
    if (!outcome.equals(claim.outcome) || !depositAmount?.equals(claim.depositAmount)) {
      throw refuse(`The plan misstates the deposit or the outcome of proposal ${claim.proposal}.`);
    }
    const deposit = show(stakingTokenFlow(fromAmount(depositAmount)), context);
    return outcome.outcome.case === 'slashed'
      ? `Settle ${label}, whose deposit of ${deposit} was slashed and does not come back.`
      : `Claim back the deposit of ${deposit} from ${label}.`;
  },
  reveals: () => "Which proposal's deposit is settled",
};

export const communityPoolDeposit: Rules<CommunityPoolDeposit> = {
  flows: ({ value }) => [negateFlow(readValue(value))],
  explain({ value }, context) {
    const gift = readValue(value);
    if (gift.amount === 0n) throw refuse('The amount to deposit is zero.');
    return `Give ${show(gift, context)} to the community pool, for good.`;
  },
  reveals: () => 'The asset and the amount given to the community pool',
};
