// Dispatches on every kind of action except spends and outputs: drafting it from a request, its effect on the value
// balance, and its description for the user.
import type { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { GloamError } from '../../errors.ts';
import { refuseSecrets } from '../../secrets.ts';
import { checkSize, MAX_TRANSACTION_BYTES } from '../limits.ts';
import { refuse } from '../read.ts';
import { asRequestError } from '../stale.ts';
import type { PlanContext } from '../state.ts';
import { auctionEnd, auctionSchedule, auctionWithdraw, draftAuctionExits, draftAuctions } from './auctions.ts';
import type { Flow } from './flows.ts';
import { draftRelays, draftWithdrawals, relay, withdrawal } from './ibc.ts';
import { draftPositionExits, draftPositionOpens, positionClose, positionOpen, positionWithdraw } from './positions.ts';
import {
  communityPoolDeposit,
  completeProposal,
  proposalDepositClaim,
  proposalSubmit,
  proposalWithdraw,
} from './proposals.ts';
import type { Drafter, Rules } from './rules.ts';
import {
  delegate,
  draftDelegations,
  draftUndelegateClaims,
  draftUndelegations,
  undelegate,
  undelegateClaim,
} from './staking.ts';
import { draftSwapClaims, draftSwaps, swap, swapClaim } from './swaps.ts';
import { validatorDefinition, validatorVote } from './validators.ts';
import { delegatorVote, draftDelegatorVotes, draftTournamentVotes, tournamentVote } from './votes.ts';

type Known = Exclude<ActionPlan['action'], { case: undefined }>;

const RULES: { [Each in Known as Each['case']]?: Rules<Each['value']> } = {
  swap,
  swapClaim,
  delegate,
  undelegate,
  undelegateClaim,
  positionOpen,
  positionOpenPlan: positionOpen,
  positionClose,
  positionWithdraw,
  actionDutchAuctionSchedule: auctionSchedule,
  actionDutchAuctionEnd: auctionEnd,
  actionDutchAuctionWithdraw: auctionWithdraw,
  proposalSubmit,
  proposalWithdraw,
  proposalDepositClaim,
  communityPoolDeposit,
  delegatorVote,
  actionLiquidityTournamentVote: tournamentVote,
  validatorDefinition,
  validatorVote,
  ics20Withdrawal: withdrawal,
  ibcRelayAction: relay,
};

const DRAFTERS: Drafter[] = [
  draftSwaps,
  draftSwapClaims,
  draftDelegations,
  draftUndelegations,
  draftUndelegateClaims,
  draftPositionOpens,
  draftPositionExits,
  draftAuctions,
  draftAuctionExits,
  draftDelegatorVotes,
  draftTournamentVotes,
  draftWithdrawals,
  draftRelays,
];

const MAX_ACTIONS = 1000;

/** Rejects a request that could never fit in a transaction, before any work is done or the node is queried. */
function checkRequestSize(request: TransactionPlannerRequest): void {
  const actions = new TransactionPlannerRequest({ ...request, outputs: [], spends: [], memo: undefined });
  const count = Object.values(actions).flatMap((field: unknown) => (Array.isArray(field) ? field.length : []));
  if (count.reduce((a, b) => a + b) > MAX_ACTIONS || actions.toBinary().length > MAX_TRANSACTION_BYTES) {
    throw refuse("This has more actions than fit in the chain's limit of 96 KiB. Do less at once.");
  }
}

function rulesOf({ action }: ActionPlan): Rules<unknown> {
  const rules = action.case && RULES[action.case];
  if (rules) return rules;
  if (action.case === 'communityPoolSpend' || action.case === 'communityPoolOutput') {
    throw refuse('Only a proposal that has passed can spend from the community pool.');
  }
  throw new GloamError('unimplemented', `This wallet cannot explain this action: ${action.case ?? 'unknown'}.`);
}

export const flowsOf = (plan: ActionPlan): Flow[] => rulesOf(plan).flows(plan.action.value);

function checkDistinct(actions: readonly ActionPlan[]): void {
  const used = new Set<string>();
  for (const plan of actions) {
    const thing = rulesOf(plan).uses?.(plan.action.value);
    if (thing === undefined) continue;
    if (used.has(thing)) throw refuse(`The plan uses ${thing} twice.`);
    used.add(thing);
  }
}

/** Checks each action against the wallet and the chain, and returns a sentence that describes it. */
export async function explainActions(actions: readonly ActionPlan[], context: PlanContext): Promise<string[]> {
  refuseSecrets(actions);
  checkDistinct(actions);
  return Promise.all(actions.map(async plan => rulesOf(plan).explain(plan.action.value, context)));
}

/** Describes what these actions make public, without duplicates. */
export const revealedBy = (actions: readonly ActionPlan[], context: PlanContext): string[] => [
  ...new Set(actions.map(plan => rulesOf(plan).reveals(plan.action.value, context))),
];

/**
 * Drafts every action of a request except its payments, plus `extra` actions for which a request has no field. It runs
 * the review's checks too, so a dapp gets a refusal as soon as it plans.
 */
export async function draftActions(
  request: TransactionPlannerRequest,
  extra: readonly ActionPlan[],
  context: PlanContext,
): Promise<ActionPlan[]> {
  checkRequestSize(request);
  try {
    const drafts = await Promise.all([
      ...DRAFTERS.map(async draft => draft(request, context)),
      ...extra.map(plan => completeProposal(plan, context)),
    ]);
    const actions = drafts.flat();
    checkSize({ spends: 0, outputs: 0, others: actions });
    checkDistinct(actions);
    // Swap claims are skipped: a claim is built from the wallet's own record, so its check could only fail because the
    // swap is already claimed, which `draftSwapClaims` allows.
    await explainActions(
      actions.filter(({ action }) => action.case !== 'swapClaim'),
      context,
    );
    return actions;
  } catch (error) {
    throw asRequestError(error);
  }
}
