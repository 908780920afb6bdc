// Many small notes make every payment slow and expensive. A sweep merges an account's notes into one for each asset.

import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { assetKey, STAKING_TOKEN_ID } from '../assets.ts';
import { isDust } from './dust.ts';
import { MAX_TRANSACTION_BYTES, transactionBytes } from './limits.ts';
import { InsufficientFunds, planRenewal } from './planner.ts';
import { notesByAsset, type Spendable, spentPositions } from './select-notes.ts';
import type { PlannerState } from './state.ts';

/** Room for the notes that pay the fee, their change, and the transaction's parameters. */
const RESERVED_BYTES = 8 * 1024;
const RESERVED_ACTIONS = 3;

/**
 * The notes to merge, by asset. The staking token comes last, so that its notes can pay the other sweeps' fees. Its
 * dust is skipped, as it costs more to spend than it is worth.
 */
function groupsOf(account: number, state: PlannerState): Spendable[][] {
  const byAsset = notesByAsset(state.notes, account);
  const staking = byAsset.get(assetKey(STAKING_TOKEN_ID)) ?? [];
  const worthwhile = staking.filter(note => !isDust(note, state.gasPrices, FeeTier_Tier.LOW));
  return [...[...byAsset.values()].filter(notes => notes !== staking), worthwhile];
}

/** The positions of as many notes as fit in one transaction. An asset is included only with two notes or more. */
function nextBatch(account: number, state: PlannerState, maxActions: number): Set<bigint> {
  const batch = new Set<bigint>();
  let outputs = 0;
  const fits = (more: number) =>
    batch.size + more + outputs <= maxActions - RESERVED_ACTIONS &&
    transactionBytes({ spends: batch.size + more, outputs }) <= MAX_TRANSACTION_BYTES - RESERVED_BYTES;
  for (const notes of groupsOf(account, state)) {
    if (notes.length < 2) continue;
    outputs++;
    if (!fits(2)) break;
    for (const { record } of notes) if (fits(1)) batch.add(record.position);
  }
  return batch;
}

/**
 * Plans sweeps that share no note, so that they can be sent in any order. Returns none if there is nothing to merge. If
 * the notes that pay fees run out first, the rest is left for a later sweep.
 */
export function planSweeps(account: number, state: PlannerState, maxActions = Infinity): TransactionPlan[] {
  const plans: TransactionPlan[] = [];
  let left = state;
  while (true) {
    const renews = nextBatch(account, left, maxActions);
    if (renews.size === 0) return plans;
    try {
      plans.push(planRenewal(account, renews, left));
    } catch (error) {
      // The notes that pay fees have run out. The plans so far are valid, and a later sweep takes the rest.
      if (error instanceof InsufficientFunds && plans.length > 0) return plans;
      throw error;
    }
    const spent = new Set(plans.flatMap(spentPositions));
    left = { ...state, notes: state.notes.filter(({ position }) => !spent.has(position)) };
  }
}
