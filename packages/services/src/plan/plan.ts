import { feeAssetOf, formatValue } from '@gloam/protocol/assets';
import { GloamError } from '@gloam/protocol/errors';
import { draftActions } from '@gloam/protocol/plan/actions/index';
import { InsufficientFunds, planTransaction } from '@gloam/protocol/plan/planner';
import { notesByAsset, spentPositions, totalOf } from '@gloam/protocol/plan/select-notes';
import { idOf } from '@gloam/storage/tables';
import type { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord, TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { WalletCall } from '../call.ts';
import type { Wallet } from '../wallet/wallet.ts';
import { planContext } from './context.ts';
import { startTurn } from './holds.ts';

/** Each spend costs a proof and a fee, which is too much to pay many times over for what may have been a quote. */
const MAX_EXTRA_SPENDS = 2;

/** Adds to a shortfall what may be behind it. */
export function explainShortfall(error: unknown, wallet: Wallet, held: readonly SpendableNoteRecord[]): unknown {
  if (!(error instanceof InsufficientFunds)) return error;
  const { account, have } = error.shortfall;
  const excuse = (reason: string) => new GloamError(error.code, `${error.message} ${reason}`, { cause: error });
  const amount = totalOf(notesByAsset(held, account).get(idOf(have.assetId)) ?? []);
  if (amount > 0n) {
    return excuse(
      `Another transaction holds ${formatValue({ ...have, amount })} more until it is confirmed or dropped.`,
    );
  }
  return wallet.engine.status()?.state === 'synced' ? error : excuse('Gloam is not synced, so it may yet find more.');
}

/** Whether a plan made from fewer notes does the same as `best`, at about its cost. */
function isAsGood(plan: TransactionPlan, best: TransactionPlan): boolean {
  const feeAsset = ({ transactionParameters }: TransactionPlan) => feeAssetOf(transactionParameters?.fee ?? {});
  const extra = spentPositions(plan).length - spentPositions(best).length;
  return extra >= 0 && extra <= MAX_EXTRA_SPENDS && feeAsset(plan).equals(feeAsset(best));
}

/** A balanced plan for a request. `extra` holds the actions that a request has no field for. */
export async function planFor(
  call: WalletCall,
  request: TransactionPlannerRequest,
  extra: ActionPlan[] = [],
): Promise<TransactionPlan> {
  const { standingOf, take } = startTurn(call.wallet);
  const actions = await draftActions(request, extra, await planContext(call));
  // Notes may have been spent while the node answered.
  const state = await planContext(call);
  call.signal.throwIfAborted();

  const unspent = state.notes.filter(({ heightSpent }) => heightSpent === 0n);
  const withStanding = (standing: string) => unspent.filter(note => standingOf(note, state.sent) === standing);
  const [free, planned] = [withStanding('free'), withStanding('planned')];
  const planWith = (notes: SpendableNoteRecord[]) => planTransaction(request, { ...state, notes }, actions);
  let plan;
  try {
    plan = planWith([...free, ...planned]);
  } catch (error) {
    throw explainShortfall(error, call.wallet, withStanding('held'));
  }

  const picked = new Set(spentPositions(plan));
  if (planned.some(({ position }) => picked.has(position))) {
    try {
      const other = planWith(free);
      if (isAsGood(other, plan)) plan = other;
    } catch (error) {
      if (!(error instanceof GloamError)) throw error;
    }
  }
  take(plan);
  return plan;
}
