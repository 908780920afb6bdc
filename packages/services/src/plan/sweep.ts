import { planSweeps } from '@gloam/protocol/plan/sweep';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WalletCall } from '../call.ts';
import { chainParameters } from '../view/parameters.ts';
import { planContext } from '../wallet/plan-context.ts';
import { planInTurn } from './holds.ts';

/** Plans that merge an account's notes. They share no note, so they can be sent in any order. There may be none. */
export const planSweep = (call: WalletCall, account: number): Promise<TransactionPlan[]> =>
  planInTurn(call, async standingOf => {
    const parameters = await chainParameters(call);
    const context = planContext(call.wallet, await call.wallet.records());
    const notes = context.notes.filter(note => standingOf(note) !== 'held');
    return planSweeps(account, { ...context, ...parameters, notes });
  });
