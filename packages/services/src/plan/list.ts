// A list is paid in as few transactions as the chain and the wallet's signer allow.
import { assetKey, formatValue, GloamError, netOf, parseAddress, quantityOf, toAmount } from '@gloam/protocol';
import { mostRecipients, TooLarge } from '@gloam/protocol/plan';
import type { SignerLimits } from '@gloam/protocol/signing';
import type { Intent, Payment, PaymentHead, Row } from '@gloam/storage';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { assetIdOf, type Item, transferItem } from '../payments/contents.ts';
import { newPayment } from '../payments/next.ts';
import { isPaid, type RowState, rowStates } from '../payments/rows.ts';
import { isInBlock } from '../payments/stages.ts';
import type { WalletCall } from '../state/call.ts';
import { unrecordedAfter } from '../state/paid.ts';
import { heightAgo, type OpenWallet, snapshotOf } from '../state/wallet.ts';
import { requireCaughtUp } from '../state/whole-history.ts';
import { availableIn, fundsOf } from './funds.ts';
import { planFor } from './plan.ts';

export type List = Extract<Intent, { kind: 'list' }>;

/** The number of spends that a transaction is assumed to need. One that needs more pays fewer rows. */
const USUAL_SPENDS = 8;
const DAY_SECONDS = 86_400;

/** About how many transactions these rows take. */
export function partsFor(rows: Row[], { maxActions = Infinity }: SignerLimits): number {
  const assets = new Set(rows.map(({ asset }) => asset)).size + 1;
  return Math.ceil(rows.length / Math.max(1, Math.min(mostRecipients(USUAL_SPENDS, assets), maxActions - 2 * assets)));
}

/**
 * The payment for a list. If an unfinished list has the same rows, in any order, that payment is returned. A new
 * payment skips what was paid in the last day, or since the start of a recent list that has a row in common.
 */
export async function paymentOfList(
  wallet: OpenWallet,
  list: List,
  { repeatsAfter, ...names }: Pick<PaymentHead, 'id' | 'title'> & { repeatsAfter?: number },
): Promise<Payment> {
  if (repeatsAfter !== undefined) return newPayment({ ...names, intent: list, since: repeatsAfter });
  const snapshot = snapshotOf(wallet, await wallet.records());
  const dayAgo = heightAgo(wallet, snapshot, DAY_SECONDS);
  const items = list.rows.map(transferItem).sort();
  const itemSet = new Set(items);
  let since = dayAgo;
  for (const payment of snapshot.payments.values()) {
    const { intent, transactions, isDismissed } = payment;
    if (intent.kind !== 'list' || !intent.rows.some(row => itemSet.has(transferItem(row)))) continue;
    const isUnfinished = !isDismissed && !rowStates(payment, snapshot).every(isPaid);
    const isSame = intent.account === list.account && intent.memo === list.memo;
    if (isUnfinished && isSame && intent.rows.map(transferItem).sort().join() === items.join()) return payment;
    const isRecent = transactions.some(record => isInBlock(record) && record.height > dayAgo);
    if (isUnfinished || isRecent) since = Math.min(since, payment.since);
  }
  return newPayment({ ...names, intent: list, since });
}

/** The state of each row. Throws while the wallet is not synced enough to know what another device has paid. */
export async function certainRowStates(call: WalletCall, payment: Payment): Promise<RowState[]> {
  const { wallet } = call;
  await requireCaughtUp(call, payment.since);
  const history = await unrecordedAfter(wallet, payment.since);
  const snapshot = snapshotOf(wallet, await wallet.records());
  return rowStates(snapshot.payments.get(payment.id) ?? payment, snapshot, history);
}

/** The states of a list's rows, grouped by transfer. */
function byItem({ intent }: Payment, states: RowState[]): Map<Item, RowState[]> {
  const rows = intent.kind === 'list' ? intent.rows : [];
  const found = new Map<Item, RowState[]>();
  rows.map(transferItem).forEach((item, row) => found.set(item, [...(found.get(item) ?? []), states[row]!]));
  return found;
}

/**
 * The state of each of these rows, which `payment` has in some order. A row that was paid once, and that another
 * unfinished list will pay again, counts as waiting for that list.
 */
export async function statesOfRows(call: WalletCall, payment: Payment, rows: Row[]): Promise<RowState[]> {
  const own = byItem(payment, await certainRowStates(call, payment));
  const owed = new Set<Item>();
  for (const other of (await call.wallet.records()).payments.values()) {
    if (other.id === payment.id || other.isDismissed || other.intent.kind !== 'list') continue;
    if (!other.intent.rows.some(row => own.has(transferItem(row)))) continue;
    for (const [item, states] of byItem(other, await certainRowStates(call, other)))
      if (!states.every(isPaid)) owed.add(item);
  }
  return rows.map(transferItem).map(item => {
    const state = own.get(item)!.shift()!;
    return state === 'paid elsewhere' && owed.has(item) ? 'waiting elsewhere' : state;
  });
}

/** Throws unless the account can pay all the rows, so that the user does not pay half a list and then run out. */
async function checkCovered(call: WalletCall, account: number, rows: Row[]): Promise<void> {
  const funds = await fundsOf(call.wallet);
  const { metadataOf } = (await call.wallet.records()).assets;
  for (const needed of netOf(rows.map(row => quantityOf(BigInt(row.amount), assetIdOf(row), metadataOf)))) {
    const amount = availableIn(funds, account, assetKey(needed.assetId));
    if (amount >= needed.amount) continue;
    const figures = `These need ${formatValue(needed)}, but the account has ${formatValue({ ...needed, amount })}`;
    throw new GloamError('failed_precondition', `${figures} available.`);
  }
}

/** Plans as many of the `due` rows, from the first, as fit in one transaction. Returns the plan and those rows. */
export async function planPart(
  call: WalletCall,
  { account, memo, rows: all }: List,
  due: number[],
  limits: SignerLimits,
): Promise<{ plan: TransactionPlan; rows: number[] }> {
  const rows = due.map(row => all[row]!);
  await checkCovered(call, account, rows);
  // The most rows that fit with a single spend are tried first, so that a list is not split without need.
  let size = Math.min(rows.length, mostRecipients(1, 1), (limits.maxActions ?? Infinity) - 2);
  for (let smaller = Math.ceil(rows.length / partsFor(rows, limits)); ; smaller = size >> 1) {
    const outputs = rows.slice(0, size).map(row => ({
      address: parseAddress(row.address),
      value: { amount: toAmount(BigInt(row.amount)), assetId: assetIdOf(row) },
    }));
    try {
      const plan = await planFor(
        call,
        new TransactionPlannerRequest({ source: { account }, outputs, memo: { text: memo } }),
      );
      limits.check?.(plan);
      return { plan, rows: due.slice(0, size) };
    } catch (error) {
      if (size === 1 || !(error instanceof TooLarge)) throw error;
    }
    size = Math.max(1, Math.min(smaller, size - 1));
  }
}
