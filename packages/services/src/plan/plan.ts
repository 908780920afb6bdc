import { feeAssetOf, formatValue, GloamError } from '@gloam/protocol';
import {
  draftActions,
  InsufficientFunds,
  notesByAsset,
  planTransaction,
  spentPositions,
  totalOf,
} from '@gloam/protocol/plan';
import { idOf, type TransactionRecord } from '@gloam/storage';
import type { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord, TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { contentsOf } from '../payments/contents.ts';
import { recordsIn } from '../payments/snapshot.ts';
import { isLanding } from '../payments/stages.ts';
import type { WalletCall } from '../state/call.ts';
import { waitFor } from '../state/changes.ts';
import type { Records } from '../state/records.ts';
import { type OpenWallet, snapshotOf } from '../state/wallet.ts';
import { planContext, type PlanningState } from './context.ts';
import { startNotePicker, type NotePicker } from './holds.ts';
import { bestToSpend, doubtsToReplace } from './replace.ts';

/**
 * The most extra spends to accept in order to avoid another plan's notes. Each costs a proof and a fee, and that plan
 * may have been only a fee quote.
 */
const MAX_EXTRA_SPENDS = 2;
/** Less than the minute that a dapp waits for a plan. */
const CHANGE_TIMEOUT_MS = 50_000;

/** The request can be planned once one of the `awaited` transactions has landed. */
class NeedsChange extends GloamError {
  constructor(
    message: string,
    readonly awaited: TransactionRecord[],
  ) {
    super('failed_precondition', message);
  }
}

const landingIn = (records: Records): TransactionRecord[] =>
  recordsIn(records)
    .map(({ record }) => record)
    .filter(isLanding);

/**
 * Adds the likely cause to an `InsufficientFunds` error: an unfinished sync, or notes that another transaction holds.
 */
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
      contentsOf(record, wallet.viewingKey).received.filter(
        note => note.account === account && note.assetId.equals(have.assetId),
      ),
    );
  const withChange = landingIn(records).filter(record => changeIn(record) > 0n);
  const wouldCover = withChange.reduce((sum, record) => sum + changeIn(record), have.amount) >= need;
  const holder = `Another transaction holds ${formatValue({ ...have, amount })} more until it is confirmed or dropped.`;
  return new NeedsChange(`${error.message} ${holder}`, wouldCover ? withChange : []);
}

/** Whether a plan made from fewer notes does the same as `best`, at about its cost. */
function isAsGood(plan: TransactionPlan, best: TransactionPlan): boolean {
  const feeAsset = ({ transactionParameters }: TransactionPlan) => feeAssetOf(transactionParameters?.fee ?? {});
  const extra = spentPositions(plan).length - spentPositions(best).length;
  return extra >= 0 && extra <= MAX_EXTRA_SPENDS && feeAsset(plan).equals(feeAsset(best));
}

function pickNotes(
  wallet: OpenWallet,
  request: TransactionPlannerRequest,
  actions: ActionPlan[],
  state: PlanningState,
  { free, planned, held }: ReturnType<NotePicker['sort']>,
): TransactionPlan {
  const planWith = (notes: SpendableNoteRecord[], renews?: bigint[]) =>
    planTransaction(request, { ...state, notes }, actions, renews);
  const plan = planWith([...free, ...planned]);
  const picked = new Set(spentPositions(plan));
  if (picked.size === 0) return plan;

  const doubts = doubtsToReplace(plan, request.source?.account ?? 0, snapshotOf(wallet, state.records));
  const replaceable = doubts.flatMap(({ notes, isRequired }) => {
    const unheld = notes.filter(note => !held.includes(note));
    if (unheld.length > 0) return [unheld];
    if (!isRequired) return [];
    const message = 'A transaction from this account is in doubt, and the one that replaces it is not in a block yet.';
    throw new NeedsChange(message, landingIn(state.records));
  });
  if (replaceable.length > 0) {
    if (replaceable.every(notes => notes.some(({ position }) => picked.has(position)))) return plan;
    return planWith(
      [...free, ...planned],
      replaceable.map(notes => bestToSpend(notes)!.position),
    );
  }

  if (!planned.some(({ position }) => picked.has(position))) return plan;
  try {
    const other = planWith(free);
    return isAsGood(other, plan) ? other : plan;
  } catch (error) {
    if (!(error instanceof GloamError)) throw error;
    // The free notes alone cannot pay for it, so the first plan stands.
    return plan;
  }
}

async function planNow(
  call: WalletCall,
  request: TransactionPlannerRequest,
  extra: ActionPlan[],
): Promise<TransactionPlan> {
  const { sort, take } = startNotePicker(call.wallet);
  const actions = await draftActions(request, extra, await planContext(call));
  // Notes may have been spent while the node answered.
  const state = await planContext(call);
  call.signal.throwIfAborted();
  const notes = sort(state.records);
  try {
    const plan = pickNotes(call.wallet, request, actions, state, notes);
    take(plan, { kind: 'request', request, extra });
    return plan;
  } catch (error) {
    throw explainShortfall(error, call.wallet, state.records, notes.held);
  }
}

/**
 * A balanced plan for a request. `extra` holds the actions that a request has no field for. If the notes that it needs
 * are the change of a transaction on its way, it waits for them, for up to `timeoutMs`.
 */
export async function planFor(
  call: WalletCall,
  request: TransactionPlannerRequest,
  extra: ActionPlan[] = [],
  timeoutMs = CHANGE_TIMEOUT_MS,
): Promise<TransactionPlan> {
  const { wallet, signal } = call;
  const deadline = wallet.now() + timeoutMs;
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
