import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { addressAt } from '@gloam/crypto-wasm/viewing-key';
import { toAmount } from '../amount.ts';
import { assetKey, STAKING_TOKEN_ID } from '../assets.ts';
import { planTransaction } from './planner.ts';
import { notesByAsset, totalOf } from './select-notes.ts';
import type { PlannerState } from './state.ts';

const NOTES_PER_SWEEP = 100;

/** Plans that each merge many of an account's notes into one. */
export function planSweeps(account: number, state: PlannerState): TransactionPlan[] {
  const notes = notesByAsset(state.notes, account).get(assetKey(STAKING_TOKEN_ID)) ?? [];
  const plans = [];
  for (let at = 0; at < notes.length - 1; at += NOTES_PER_SWEEP) {
    const batch = notes.slice(at, at + NOTES_PER_SWEEP);
    const value = { assetId: STAKING_TOKEN_ID, amount: toAmount(totalOf(batch)) };
    const spends = [{ address: addressAt(state.key, { account }), value }];
    const request = new TransactionPlannerRequest({ source: { account }, spends });
    plans.push(planTransaction(request, { ...state, notes: batch.map(({ record }) => record) }));
  }
  return plans;
}
