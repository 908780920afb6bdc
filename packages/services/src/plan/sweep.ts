import { planSweeps } from '@gloam/protocol/plan/sweep';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WalletCall } from '../call.ts';
import { planContext } from './context.ts';
import { startTurn } from './holds.ts';
import { explainShortfall } from './plan.ts';

/** Plans that merge an account's notes. They share no note, so they can be sent in any order. There may be none. */
export async function planSweep(call: WalletCall, account: number): Promise<TransactionPlan[]> {
  const { standingOf, take } = startTurn(call.wallet);
  const state = await planContext(call);
  call.signal.throwIfAborted();
  const held = new Set(state.notes.filter(note => standingOf(note, state.sent) === 'held'));
  try {
    const plans = planSweeps(account, { ...state, notes: state.notes.filter(note => !held.has(note)) });
    for (const plan of plans) take(plan);
    return plans;
  } catch (error) {
    throw explainShortfall(error, call.wallet, [...held]);
  }
}
