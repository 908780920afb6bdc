// Plans that only spend an account's notes back to it.
import { GloamError } from '@gloam/protocol';
import { planRenewal, planSweeps } from '@gloam/protocol/plan';
import { accountOf } from '@gloam/protocol/portfolio';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { notesOf } from '../payments/snapshot.ts';
import { doubtsIn } from '../payments/stages.ts';
import type { WalletCall } from '../state/call.ts';
import { planContext, type PlanningState } from './context.ts';
import { startNotePicker } from './holds.ts';
import { explainShortfall } from './plan.ts';
import { bestToSpend } from './replace.ts';

async function fromUnheld(
  call: WalletCall,
  make: (state: PlanningState, notes: SpendableNoteRecord[]) => TransactionPlan[],
): Promise<TransactionPlan[]> {
  const { sort, take } = startNotePicker(call.wallet);
  const state = await planContext(call);
  call.signal.throwIfAborted();
  const { free, planned, held } = sort(state.records);
  try {
    const plans = make(state, [...free, ...planned]);
    for (const plan of plans) take(plan);
    return plans;
  } catch (error) {
    throw explainShortfall(error, call.wallet, state.records, held);
  }
}

/** Plans that merge an account's notes. They share no note, so they can be sent in any order. There may be none. */
export const planSweep = (call: WalletCall, account: number, maxActions?: number): Promise<TransactionPlan[]> =>
  fromUnheld(call, (state, notes) => {
    const doubtful = new Set(doubtsIn(state.records).flatMap(({ record }) => notesOf(record, state.records)));
    return planSweeps(account, { ...state, notes: notes.filter(note => !doubtful.has(note)) }, maxActions);
  });

/** The plan that makes sure that a payment's transactions in doubt are never paid. */
export async function planCancellation(call: WalletCall, id: string): Promise<TransactionPlan> {
  const [plan] = await fromUnheld(call, (state, notes) => {
    const doubts = doubtsIn(state.records).filter(({ payment }) => payment.id === id);
    const picked = doubts.flatMap(
      ({ record }) => bestToSpend(notesOf(record, state.records).filter(note => notes.includes(note))) ?? [],
    );
    if (!picked[0] || picked.length < doubts.length)
      throw new GloamError('failed_precondition', 'Another transaction is replacing it already.');
    return [planRenewal(accountOf(picked[0]), new Set(picked.map(({ position }) => position)), { ...state, notes })];
  });
  return plan!;
}
