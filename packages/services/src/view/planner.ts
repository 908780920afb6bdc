import { GloamError } from '@gloam/protocol/errors';
import { InsufficientFunds } from '@gloam/protocol/plan/funding';
import { planTransaction } from '@gloam/protocol/plan/planner';
import { idOf } from '@gloam/storage/tables';
import { planContext } from '../wallet/plan-context.ts';
import type { View } from './methods.ts';
import { chainParameters } from './parameters.ts';

export const transactionPlanner: View['transactionPlanner'] = async (request, call) => {
  const { wallet } = call;
  const parameters = await chainParameters(call);
  const context = planContext(wallet, await wallet.records());
  const notes = context.notes.filter(({ nullifier }) => (wallet.spending.get(idOf(nullifier)) ?? 0) < Date.now());
  try {
    return { plan: planTransaction(request, { ...context, ...parameters, notes }) };
  } catch (error) {
    if (!(error instanceof InsufficientFunds)) throw error;
    const excuse = (reason: string): GloamError => new GloamError(error.code, `${error.message} ${reason}`);
    if (notes.length < context.notes.length) throw excuse('An earlier payment holds some funds until it is confirmed.');
    throw wallet.engine.status()?.state === 'synced' ? error : excuse('Gloam is not synced, so it may yet find more.');
  }
};
