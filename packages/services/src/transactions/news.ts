// What the user would want to hear of without looking: money that arrives, and transactions that do not.
import { formatValue, isMoney, isUnnamed, quantityOf } from '@gloam/protocol/assets';
import { amountOf } from '@gloam/protocol/portfolio/holdings';
import { isRefund } from '@gloam/protocol/portfolio/withdrawals';
import { idOf } from '@gloam/storage/tables';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { waitFor } from '../state/changes.ts';
import type { Records } from '../state/records.ts';
import type { OpenWallet } from '../state/wallet.ts';

export interface News {
  /** The same for the same event. */
  id: string;
  kind: 'payment' | 'refund' | 'fill' | 'failure';
  /** It may have an amount. */
  text: string;
}

/** A wallet that catches up on a long time tells only of the last few. */
const MOST = 20;

function arrivalsAfter(height: bigint, { notes, swaps, transactionRecords, assets }: Records): News[] {
  const all = [...notes.values()];
  const acted = new Set([
    ...all.map(({ heightSpent }) => heightSpent),
    ...Array.from(swaps.values(), swap => swap.heightClaimed),
  ]);
  const own = [...transactionRecords.values()];
  function isChange({ source, heightCreated }: SpendableNoteRecord): boolean {
    if (source?.source.case !== 'transaction' || !acted.has(heightCreated)) return false;
    const id = bytesToHex(source.source.value.id);
    // In a block in which the wallet acted, a note is someone else's only if its transaction is known to be.
    return !id || !own.some(record => record.height === Number(heightCreated)) || own.some(record => record.id === id);
  }
  return all
    .filter(record => record.heightCreated > height && amountOf(record) > 0n && !isChange(record))
    .flatMap((record): News[] => {
      const { case: kind, value: source } = record.source?.source ?? { case: undefined };
      const value = quantityOf(amountOf(record), record.note!.value!.assetId!, assets.metadataOf);
      // A validator's commission comes in every epoch, and is no news.
      if (!isMoney(value) || kind === 'fundingStreamReward') return [];
      const isBack = kind === 'ics20Transfer' && isRefund(source.sender, record);
      // Anyone can name an unknown asset, so its name stays out of a notification.
      const amount = isUnnamed(value.metadata) ? 'an unknown asset' : formatValue(value);
      return [
        {
          id: idOf(record.noteCommitment),
          kind: isBack ? 'refund' : 'payment',
          text: `${isBack ? 'Refunded' : 'Received'} ${amount}`,
        },
      ];
    });
}

const failuresIn = ({ transactionRecords }: Records): News[] =>
  [...transactionRecords.values()].flatMap(({ key, stage, isDismissed, problem }): News[] => {
    if (stage === 'in doubt')
      return [{ id: `${key} ${stage}`, kind: 'failure', text: 'A transaction was in no block after ten minutes' }];
    return stage === 'failed' && !isDismissed
      ? [{ id: `${key} ${stage}`, kind: 'failure', text: `A transaction failed. ${problem?.message ?? ''}`.trim() }]
      : [];
  });

/** Tells of each event once, until the wallet closes. What a first scan finds is not news. */
export async function watchNews(wallet: OpenWallet, tell: (news: News[]) => void): Promise<void> {
  let before = await wallet.records();
  let height = before.height;
  const told = new Set(failuresIn(before).map(({ id }) => id));
  await waitFor(wallet, wallet.closed, async () => {
    const records = await wallet.records();
    const isSynced = wallet.status()?.state === 'synced';
    const arrivals =
      height !== undefined && isSynced && records.notes !== before.notes ? arrivalsAfter(height, records) : [];
    if (isSynced && (records.height ?? 0n) >= (height ?? 0n)) [height, before] = [records.height, records];
    const news = [...arrivals.slice(-MOST), ...failuresIn(records)].filter(({ id }) => !told.has(id));
    for (const { id } of news) told.add(id);
    if (news.length > 0) tell(news);
    return undefined;
  }).catch(() => undefined);
}
