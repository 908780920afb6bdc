// Guesses which notes a form will spend, and has the engine prove those spends while the user types. Only the wallet's
// own screens reach this. Each spend's secrets go into one plan at most, since a second use would link two transactions.
import { addressAt } from '@gloam/crypto-wasm';
import { GloamError, toAmount } from '@gloam/protocol';
import { planTransaction } from '@gloam/protocol/plan';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { type ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { WalletCall } from '../state/call.ts';
import type { OpenWallet } from '../state/wallet.ts';
import { planContext } from './context.ts';
import { startNotePicker } from './holds.ts';

/** A wrong guess wastes its proofs. */
const MAX_SPENDS = 4;

interface Guess {
  account: number;
  assetId: AssetId;
  amount: bigint;
}

const positionOf = ({ action }: ActionPlan): bigint | undefined =>
  action.case === 'spend' ? action.value.position : undefined;

async function spendsFor(call: WalletCall, { account, assetId, amount }: Guess): Promise<ActionPlan[]> {
  const state = await planContext(call);
  const { free, planned } = startNotePicker(call.wallet).sort(state.records);
  const payments = [{ address: addressAt(state.key, { account }), value: { assetId, amount: toAmount(amount) } }];
  // The second request covers a guess that sends the asset's whole balance.
  for (const request of [{ outputs: payments }, { spends: payments }]) {
    try {
      const whole = new TransactionPlannerRequest({ source: { account }, memo: { text: '' }, ...request });
      const { actions } = planTransaction(whole, { ...state, notes: [...free, ...planned] });
      return actions.filter(action => positionOf(action) !== undefined).slice(0, MAX_SPENDS);
    } catch (error) {
      // A guess that cannot be planned only means that nothing is proved ahead.
      if (!(error instanceof GloamError)) throw error;
    }
  }
  return [];
}

/** With no guess, this only warms up the prover. */
export async function prepareSpends(call: WalletCall, guess?: Guess): Promise<void> {
  const { holds, engine } = call.wallet;
  const guessed = guess ? await spendsFor(call, guess) : [];
  const actions = guessed.map(action => holds.prepared.find(old => positionOf(old) === positionOf(action)) ?? action);
  if (actions.length > 0) holds.prepared = actions;
  await engine.prepare(new TransactionPlan({ actions }));
}

/**
 * Replaces each spend in the plan with the prepared spend of the same note, if any. A prepared spend is never reused.
 */
export function withPreparedSpends({ holds }: OpenWallet, plan: TransactionPlan): TransactionPlan {
  const prepared = holds.prepared.splice(0);
  const isOfSameNote = (one: ActionPlan, { action: other }: ActionPlan): boolean =>
    one.action.case === 'spend' &&
    other.case === 'spend' &&
    one.action.value.position === other.value.position &&
    one.action.value.note!.equals(other.value.note);
  const actions = plan.actions.map(action => prepared.find(each => isOfSameNote(each, action)) ?? action);
  return new TransactionPlan({ ...plan, actions });
}
