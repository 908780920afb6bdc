// The records as the wallet's screens show them.
import { fromAmount } from '@gloam/protocol/amount';
import { assetKey, canonicalAssetId, formatValue, isReceipt, quantityOf } from '@gloam/protocol/assets';
import { accountOf } from '@gloam/protocol/portfolio/holdings';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import type { Records } from '../state/records.ts';
import { type Amount, changeOf, isOnItsWay, notesOf } from '../state/stages.ts';
import type { OpenWallet } from '../state/wallet.ts';
import { isClaim } from './claims.ts';

/** Plain data that survives JSON. */
export interface PendingTransaction extends Pick<TransactionRecord, 'key' | 'id' | 'stage' | 'origin' | 'title'> {
  /** What each account pays, with the fee. `asset` is as `assetKey` gives it, and `amount` is in base units. */
  leaves: { account: number; asset: string; amount: string; text: string }[];
  /** The last attempts got no answer from the node itself. */
  isUntaken: boolean;
  /** Why it failed. */
  problem?: string;
  /** Whether it failed in a way that a new plan may overcome. */
  canReplan: boolean;
  isClaim: boolean;
}

function leavesOf(record: TransactionRecord, wallet: OpenWallet, records: Records): PendingTransaction['leaves'] {
  const spent = notesOf(record, records).map(each => ({
    account: accountOf(each),
    assetId: canonicalAssetId(each.note?.value?.assetId),
    amount: fromAmount(each.note?.value?.amount),
  }));
  const net = new Map<string, Amount>();
  for (const flow of [
    ...spent,
    ...changeOf(record, wallet.viewingKey).map(note => ({ ...note, amount: -note.amount })),
  ]) {
    const place = `${flow.account} ${assetKey(flow.assetId)}`;
    net.set(place, { ...flow, amount: flow.amount + (net.get(place)?.amount ?? 0n) });
  }
  return [...net.values()]
    .filter(({ amount, assetId }) => amount > 0n && !isReceipt(records.assets.metadataOf(assetId)))
    .map(({ account, assetId, amount }) => ({
      account,
      asset: assetKey(assetId),
      amount: String(amount),
      text: formatValue(quantityOf(amount, assetId, records.assets.metadataOf)),
    }));
}

export const canReplan = (record: TransactionRecord): boolean =>
  record.recipe !== undefined && (record.problem?.code === 'aborted' || isClaim(record));

/** Those that are on their way or in doubt, and the failures that nobody has been told of. Oldest first. */
export async function pendingTransactions(wallet: OpenWallet): Promise<PendingTransaction[]> {
  const records = await wallet.records();
  const isUnspent = (record: TransactionRecord) =>
    notesOf(record, records).every(({ heightSpent }) => heightSpent === 0n);
  // Once its notes are spent the balances say what happened, even if the record is a moment behind.
  const isShown = (record: TransactionRecord) =>
    record.stage === 'failed'
      ? !record.isDismissed
      : (isOnItsWay(record) || record.stage === 'in doubt') && isUnspent(record);
  return [...records.transactionRecords.values()].filter(isShown).map(record => {
    const { key, id, stage, origin, title, answer, problem } = record;
    return {
      ...{ key, id, stage, origin, title },
      leaves: leavesOf(record, wallet, records),
      isUntaken: stage === 'sent' && answer === 'none',
      problem: problem?.message,
      canReplan: canReplan(record),
      isClaim: isClaim(record),
    };
  });
}
