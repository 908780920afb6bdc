// The limits of Zondax's Penumbra app for Ledger, version 1.0.2.
import type { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { GloamError } from '../errors.ts';
import { TooLarge } from '../plan/limits.ts';

export const LEDGER = { actions: 16, planBytes: 13_312, denominations: 5, denominationBytes: 120 };

const SUPPORTED_ACTIONS: ActionPlan['action']['case'][] = [
  'spend',
  'output',
  'delegate',
  'undelegate',
  'undelegateClaim',
  'ics20Withdrawal',
  'positionOpenPlan',
  'positionClose',
  'positionWithdraw',
  'actionDutchAuctionSchedule',
  'actionDutchAuctionEnd',
  'actionDutchAuctionWithdraw',
];

export const LEDGER_CANNOT = {
  swap: "The Ledger's Penumbra app cannot sign a swap. A limit order works.",
  vote: "The Ledger's Penumbra app cannot sign a vote.",
  tools:
    "The Ledger's Penumbra app cannot sign proposals, gifts to the community pool, relays, or a validator's actions.",
};

function whyUnsupported(kind: ActionPlan['action']['case']): string {
  if (kind === 'swap') return LEDGER_CANNOT.swap;
  if (kind === 'delegatorVote' || kind === 'actionLiquidityTournamentVote') return LEDGER_CANNOT.vote;
  if (kind === 'positionOpen')
    return "The Ledger's Penumbra app cannot sign this site's older way of opening a position.";
  return kind === 'swapClaim' ? 'A swap is claimed by itself, with no Ledger.' : LEDGER_CANNOT.tools;
}

export function checkLedgerSigns(plan: TransactionPlan): void {
  const { actions } = plan;
  const unsupported = actions.find(({ action }) => !SUPPORTED_ACTIONS.includes(action.case));
  if (unsupported) throw new GloamError('failed_precondition', whyUnsupported(unsupported.action.case));
  if (actions.length <= LEDGER.actions && plan.toBinary().length <= LEDGER.planBytes) return;
  const spends = actions.filter(({ action }) => action.case === 'spend').length;
  const advice = spends * 2 > actions.length ? 'Sweep the account first, or send less.' : 'Do less at once.';
  const excess =
    actions.length > LEDGER.actions
      ? `has ${actions.length} steps, and a Ledger signs at most ${LEDGER.actions}`
      : 'is too long for a Ledger';
  throw new TooLarge('failed_precondition', `This ${excess}. ${advice}`);
}
