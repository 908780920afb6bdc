import { feeAssetOf, formatValue } from '@gloam/protocol/assets';
import { GloamError } from '@gloam/protocol/errors';
import { draftActions } from '@gloam/protocol/plan/actions/index';
import { InsufficientFunds, planTransaction } from '@gloam/protocol/plan/planner';
import { notesByAsset, spentPositions, totalOf } from '@gloam/protocol/plan/select-notes';
import { accountOf } from '@gloam/protocol/portfolio/holdings';
import { idOf } from '@gloam/storage/tables';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import type { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord, TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { WalletCall } from '../state/call.ts';
import { waitFor } from '../state/changes.ts';
import type { Records } from '../state/records.ts';
import { changeOf, isOnItsWay, rivalsIn } from '../state/stages.ts';
import type { OpenWallet } from '../state/wallet.ts';
import { planContext, type PlanningState } from './context.ts';
import { startTurn, type Turn } from './holds.ts';
import { bestToSpend, replaces } from './rivals.ts';

/** Each spend costs a proof and a fee, which is too much to pay many times over for what may have been a quote. */
const MAX_EXTRA_SPENDS = 2;
/** Within the minute that a dapp waits for a plan. */
const CHANGE_PATIENCE_MS = 50_000;

/** A request that can be planned once one of these records has landed. */
class NeedsChange extends GloamError {
  constructor(
    message: string,
    readonly awaited: TransactionRecord[],
  ) {
    super('failed_precondition', message);
  }
}

const isLanding = (record: TransactionRecord): boolean =>
  isOnItsWay(record) && record.stage !== 'signing' && record.answer !== 'none';
const landingIn = ({ transactionRecords }: Records): TransactionRecord[] =>
  [...transactionRecords.values()].filter(isLanding);

/** Adds to a shortfall what may be behind it. */
export function explainShortfall(
  error: unknown,
  wallet: OpenWallet,
  records: Records,
  held: SpendableNoteRecord[],
): unknown {
  if (!(error instanceof InsufficientFunds)) return error;
  const { account, have, need } = error.shortfall;
  const amount = totalOf(notesByAsset(held, account).get(idOf(have.assetId)) ?? []);
  if (amount === 0n) {
    const message = `${error.message} Gloam is not synced, so it may yet find more.`;
    return wallet.status()?.state === 'synced' ? error : new GloamError(error.code, message, { cause: error });
  }
  const changeIn = (record: TransactionRecord): bigint =>
    totalOf(
      changeOf(record, wallet.viewingKey).filter(note => note.account === account && note.assetId.equals(have.assetId)),
    );
  const bringing = landingIn(records).filter(record => changeIn(record) > 0n);
  const wouldDo = bringing.reduce((sum, record) => sum + changeIn(record), have.amount) >= need;
  const holder = `Another transaction holds ${formatValue({ ...have, amount })} more until it is confirmed or dropped.`;
  return new NeedsChange(`${error.message} ${holder}`, wouldDo ? bringing : []);
}

/** Whether a plan made from fewer notes does the same as `best`, at about its cost. */
function isAsGood(plan: TransactionPlan, best: TransactionPlan): boolean {
  const feeAsset = ({ transactionParameters }: TransactionPlan) => feeAssetOf(transactionParameters?.fee ?? {});
  const extra = spentPositions(plan).length - spentPositions(best).length;
  return extra >= 0 && extra <= MAX_EXTRA_SPENDS && feeAsset(plan).equals(feeAsset(best));
}

function pickNotes(
  request: TransactionPlannerRequest,
  actions: ActionPlan[],
  state: PlanningState,
  { free, planned, held }: ReturnType<Turn['sort']>,
): TransactionPlan {
  const planWith = (notes: SpendableNoteRecord[], renews?: bigint[]) =>
    planTransaction(request, { ...state, notes }, actions, renews);
  const plan = planWith([...free, ...planned]);
  const picked = new Set(spentPositions(plan));
  if (picked.size === 0) return plan;

  const rivals = rivalsIn(state.records).flatMap(rival => {
    const own = rival.notes.filter(note => accountOf(note) === (request.source?.account ?? 0));
    const note = bestToSpend(own.filter(each => !held.includes(each)));
    if (note || own.length === 0 || rival.record.stage !== 'in doubt') return note ? { ...rival, note } : [];
    const message = 'A transaction from this account is in doubt, and the one that replaces it is not in a block yet.';
    throw new NeedsChange(message, landingIn(state.records));
  });
  if (rivals.length > 0) {
    return rivals.every(rival => replaces(plan, rival))
      ? plan
      : planWith(
          [...free, ...planned],
          rivals.map(({ note }) => note.position),
        );
  }

  if (!planned.some(({ position }) => picked.has(position))) return plan;
  try {
    const other = planWith(free);
    return isAsGood(other, plan) ? other : plan;
  } catch (error) {
    if (!(error instanceof GloamError)) throw error;
    return plan;
  }
}

async function planNow(
  call: WalletCall,
  request: TransactionPlannerRequest,
  extra: ActionPlan[],
): Promise<TransactionPlan> {
  const { sort, take } = startTurn(call.wallet);
  const actions = await draftActions(request, extra, await planContext(call));
  // Notes may have been spent while the node answered.
  const state = await planContext(call);
  call.signal.throwIfAborted();
  const notes = sort(state.records);
  try {
    const plan = pickNotes(request, actions, state, notes);
    take(plan, { request, extra });
    return plan;
  } catch (error) {
    throw explainShortfall(error, call.wallet, state.records, notes.held);
  }
}

/**
 * A balanced plan for a request. `extra` holds the actions that a request has no field for. If the notes that it needs
 * are the change of a transaction on its way, it waits for them, for up to `patienceMs`.
 */
export async function planFor(
  call: WalletCall,
  request: TransactionPlannerRequest,
  extra: ActionPlan[] = [],
  patienceMs = CHANGE_PATIENCE_MS,
): Promise<TransactionPlan> {
  const { wallet, signal } = call;
  const deadline = wallet.now() + patienceMs;
  for (;;) {
    try {
      return await planNow(call, request, extra);
    } catch (error) {
      if (!(error instanceof NeedsChange) || error.awaited.length === 0) throw error;
      async function hasLanded(awaited: TransactionRecord[]): Promise<true | undefined> {
        if (wallet.now() >= deadline) throw error;
        const landing = new Set(landingIn(await wallet.records()).map(({ key }) => key));
        return awaited.some(({ key }) => !landing.has(key)) || undefined;
      }
      await waitFor(wallet, signal, () => hasLanded(error.awaited), 1000);
    }
  }
}
