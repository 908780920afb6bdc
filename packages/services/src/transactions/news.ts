// Events to notify the user of: incoming money, and transactions that fail.
import { isMoney, logFailure, type Quantity, quantityOf } from '@gloam/protocol';
import { amountOf, isRefund } from '@gloam/protocol/portfolio';
import type { Order } from '@gloam/protocol/trade';
import { type AtStage, idOf, type Problem } from '@gloam/storage';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { recordsIn } from '../payments/snapshot.ts';
import { isInBlock } from '../payments/stages.ts';
import { waitFor } from '../state/changes.ts';
import type { Records } from '../state/records.ts';
import type { OpenWallet } from '../state/wallet.ts';

/** `id` is the same for the same event. An arrival is not verified if the node gives no proofs. */
export type News = { id: string } & (
  | { kind: 'payment' | 'refund'; value: Quantity; isVerified: boolean }
  | { kind: 'fill'; order: Order }
  | { kind: 'doubt'; doubt: Exclude<AtStage<'in doubt'>['doubt'], 'kept'> }
  | { kind: 'failure'; problem: Problem }
);

/** After a long catch-up, only this many of the latest arrivals are reported. */
const MAX_ARRIVALS = 20;

/** The notes that others sent in the blocks after `after`, up to and including `upTo`. */
function arrivalsBetween(after: bigint, upTo: bigint, records: Records): News[] {
  const { notes, swaps, assets, provenHeight = -1 } = records;
  const all = [...notes.values()];
  const acted = new Set([
    ...all.map(({ heightSpent }) => heightSpent),
    ...Array.from(swaps.values(), swap => swap.heightClaimed),
  ]);
  const own = recordsIn(records).flatMap(({ record }) => (isInBlock(record) ? record : []));
  function isChange({ source, heightCreated }: SpendableNoteRecord): boolean {
    if (source?.source.case !== 'transaction' || !acted.has(heightCreated)) return false;
    const id = bytesToHex(source.source.value.id);
    // In a block where the wallet spent or claimed, a note counts as change unless its transaction is known to be
    // someone else's.
    return !id || !own.some(record => record.height === Number(heightCreated)) || own.some(record => record.id === id);
  }
  return all
    .filter(
      record =>
        record.heightCreated > after && record.heightCreated <= upTo && amountOf(record) > 0n && !isChange(record),
    )
    .flatMap((record): News[] => {
      const { case: kind, value: source } = record.source?.source ?? { case: undefined };
      const value = quantityOf(amountOf(record), record.note!.value!.assetId!, assets.metadataOf);
      // A validator's commission arrives in every epoch, so it is not reported.
      if (!isMoney(value) || kind === 'fundingStreamReward') return [];
      const isBack = kind === 'ics20Transfer' && isRefund(source.sender, record);
      const isVerified = record.heightCreated <= provenHeight;
      return [{ id: idOf(record.noteCommitment), kind: isBack ? 'refund' : 'payment', value, isVerified }];
    });
}

const failuresIn = (records: Records): News[] =>
  recordsIn(records).flatMap(({ payment, record }): News[] => {
    // A transaction that a later one of the same payment has replaced is not a failure.
    if (payment.isDismissed || record !== payment.transactions.at(-1)) return [];
    const id = `${record.key} ${record.stage}`;
    if (record.stage === 'in doubt') return record.doubt === 'kept' ? [] : [{ id, kind: 'doubt', doubt: record.doubt }];
    const isPaid = payment.transactions.some(
      each => isInBlock(each) && each.rows.some(row => record.rows.includes(row)),
    );
    if (record.stage !== 'dead' || isPaid || record.rows.length === 0) return [];
    return [{ id, kind: 'failure', problem: record.problem }];
  });

/**
 * Reports each event once, until the wallet closes. An arrival is held back until it is verified. What the first scan
 * finds is not reported.
 */
export async function watchNews(wallet: OpenWallet, onNews: (news: News[]) => void): Promise<void> {
  /** Every arrival up to this block has been reported. */
  let height: bigint | undefined;
  let notes: Records['notes'] | undefined;
  /** Undefined until the first read, which only takes note of what is there. */
  let reported: Set<string> | undefined;

  function newArrivals(records: Records): News[] {
    const status = wallet.status();
    const scanned = records.height ?? 0n;
    if (status?.state !== 'synced' || scanned < (height ?? 0n)) return [];
    const after = height;
    const isQuiet = after === undefined || records.notes === notes;
    const upTo = isQuiet || status.rootCheck === 'unproven' ? scanned : BigInt(records.provenHeight ?? 0);
    if (upTo <= (after ?? -1n)) return [];
    height = upTo;
    const isAllReported = isQuiet || [...records.notes.values()].every(note => note.heightCreated <= upTo);
    if (isAllReported) notes = records.notes;
    return isQuiet ? [] : arrivalsBetween(after, upTo, records);
  }

  async function check(): Promise<undefined> {
    const records = await wallet.records();
    if (!reported) {
      ({ height, notes } = records);
      reported = new Set(failuresIn(records).map(({ id }) => id));
    }
    const found = [...newArrivals(records).slice(-MAX_ARRIVALS), ...failuresIn(records)];
    const news = found.filter(({ id }) => !reported?.has(id));
    for (const { id } of news) reported.add(id);
    if (news.length > 0) onNews(news);
  }

  // A failed check is repeated after the next change. The wait itself ends only when the wallet closes.
  await waitFor(wallet, wallet.closed, () => check().catch(logFailure('Could not look for news'))).catch(
    () => undefined,
  );
}
