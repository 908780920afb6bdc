import { GloamError } from '@gloam/protocol/errors';
import { InsufficientFunds, planTransaction } from '@gloam/protocol/plan/planner';
import type { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { WalletCall } from '../call.ts';
import { chainParameters } from '../view/parameters.ts';
import { planContext } from '../wallet/plan-context.ts';
import { planInTurn } from './holds.ts';

/** A balanced plan for a request. `extra` holds the actions that a request has no field for. */
export async function planFor(
  call: WalletCall,
  request: TransactionPlannerRequest,
  extra: ActionPlan[] = [],
): Promise<TransactionPlan> {
  if (extra.length > 0) throw new GloamError('unimplemented', 'This wallet cannot yet plan these actions.');
  const { wallet } = call;
  const [plan] = await planInTurn<[TransactionPlan]>(call, async standingOf => {
    const parameters = await chainParameters(call);
    const context = planContext(wallet, await wallet.records());
    const notes = context.notes.filter(note => standingOf(note) !== 'held');
    try {
      return [planTransaction(request, { ...context, ...parameters, notes })];
    } catch (error) {
      if (!(error instanceof InsufficientFunds)) throw error;
      const excuse = (reason: string): GloamError => new GloamError(error.code, `${error.message} ${reason}`);
      if (notes.length < context.notes.length)
        throw excuse('An earlier payment holds some funds until it is confirmed.');
      throw wallet.engine.status()?.state === 'synced'
        ? error
        : excuse('Gloam is not synced, so it may yet find more.');
    }
  });
  return plan;
}
