// The summary on the first screen of an approval: what kind of transaction a plan is, and its key figures.
import type { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { type Quantity, quantityOf } from '../../assets.ts';
import { counted, list, netOf } from '../../values.ts';
import { flowsOf } from '../actions/index.ts';
import type { WarningContext } from '../warnings/context.ts';
import { exitsGist } from './exits.ts';
import type { GistPart } from './parts.ts';
import { type InUnit, offersGist, swapGist } from './trades.ts';

export interface Gist extends Required<GistPart> {
  /** Shown after the requester's name, as in "wants to swap". */
  title: string;
  /** The total for each asset, including the claim fees that swaps prepay. */
  fees: Quantity[];
}

type Kind = NonNullable<ActionPlan['action']['case']>;

/**
 * Title verbs for the actions that `trades.ts` and `exits.ts` summarize. The rest use their sentence from the review.
 */
const TRADES: Partial<Record<Kind, string>> = {
  swap: 'swap',
  positionOpen: 'place an order',
  positionOpenPlan: 'place an order',
  positionClose: 'close or collect',
  positionWithdraw: 'close or collect',
  actionDutchAuctionSchedule: 'start an auction',
  actionDutchAuctionEnd: 'close or collect',
  actionDutchAuctionWithdraw: 'close or collect',
};
const OTHERS: Partial<Record<Kind, string>> = {
  swapClaim: 'claim a swap',
  delegate: 'stake',
  undelegate: 'unstake',
  undelegateClaim: 'claim unbonded stake',
  proposalSubmit: 'submit a proposal',
  proposalWithdraw: 'withdraw a proposal',
  proposalDepositClaim: 'claim a deposit',
  communityPoolDeposit: 'give to the community pool',
  delegatorVote: 'vote',
  actionLiquidityTournamentVote: 'vote',
  validatorVote: 'vote as a validator',
  validatorDefinition: 'define a validator',
  ics20Withdrawal: 'send to another chain',
  ibcRelayAction: 'relay a message',
};

function titleOf(kinds: Kind[], pays: boolean): string {
  const verbs = kinds.map(kind => TRADES[kind] ?? OTHERS[kind] ?? 'sign');
  const orders = verbs.filter(verb => verb === TRADES.positionOpen).length;
  const distinct = new Set(verbs);
  if (pays || kinds.length === 0) distinct.add('send');
  if (distinct.size > 2) return `wants to do ${distinct.size} different things`;
  const phrases = Array.from(distinct, verb => (verb === TRADES.positionOpen && orders > 1 ? 'place orders' : verb));
  return `wants to ${phrases.join(' and ')}`;
}

export async function gistOf({ plan, review, context, market }: WarningContext, inUnit: InUnit): Promise<Gist> {
  const actions = plan.actions.filter(({ action }) => action.case !== 'spend' && action.case !== 'output');
  const kinds = actions.map(({ action }) => action.case!);
  const paid = review.recipients.filter(({ account }) => account === undefined);
  // A payment bundled with other actions gets its own line, so that the user cannot miss it.
  const paymentLines =
    paid.length > 0 && kinds.length > 0
      ? [`Pay ${list(netOf(paid.map(({ value }) => value)))} to ${counted(paid.length, 'recipient')}`]
      : [];
  const parts: GistPart[] = [
    { lines: paymentLines },
    ...market.swaps.map(swap => swapGist(swap, inUnit)),
    ...market.offers.map(offersGist),
    await exitsGist(plan, context),
    { lines: [...new Set(review.actions.filter((_, i) => !TRADES[kinds[i]!]))] },
  ];
  const prepaid = actions
    .flatMap(flowsOf)
    .filter(({ isFee }) => isFee)
    .map(({ amount, assetId }) => quantityOf(-amount, assetId, context.metadataOf));
  return {
    title: titleOf(kinds, paid.length > 0),
    fees: netOf([review.fee, ...prepaid]),
    lines: parts.flatMap(({ lines }) => lines),
    facts: parts.flatMap(({ facts = [] }) => facts),
    estimates: parts.flatMap(({ estimates = [] }) => estimates),
    quotes: parts.flatMap(({ quotes = [] }) => quotes),
    pictures: parts.flatMap(({ pictures = [] }) => pictures),
    tables: parts.flatMap(({ tables = [] }) => tables),
  };
}
