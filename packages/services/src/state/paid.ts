// What the wallet's history says that it has paid.
import { nullifiersIn } from '@gloam/protocol/view/transaction';
import type { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { type Contents, contentsOf, payeeOf } from '../payments/contents.ts';
import { findByNullifier, recordsIn } from '../payments/snapshot.ts';
import { isInBlock } from '../payments/stages.ts';
import type { Records } from './records.ts';
import type { OpenWallet } from './wallet.ts';

/** Each takes some curve arithmetic to open, and the popup waits for the first pass. */
const RECENT_TRANSACTIONS = 200;

/** Newest first. One that the wallet only received does not count: anyone can send dust. */
async function sentAfter(wallet: OpenWallet, height: number): Promise<[TransactionInfo[], Records]> {
  // Read in this order, the notes are never older than the transactions that spend them.
  const transactions = await wallet.transactions();
  const records = await wallet.records();
  const isSent = ({ transaction }: TransactionInfo) =>
    transaction && nullifiersIn(transaction).some(nullifier => findByNullifier(records.notes, nullifier)?.heightSpent);
  const sent = [...transactions.values()].filter(info => info.height > height && isSent(info));
  return [sent.sort((a, b) => Number(b.height - a.height)), records];
}

/** Whom the wallet's latest transactions paid. */
export async function recentlyPaid(wallet: OpenWallet): Promise<Set<string>> {
  const [sent] = await sentAfter(wallet, 0);
  const items = sent.slice(0, RECENT_TRANSACTIONS).flatMap(info => contentsOf(info, wallet.viewingKey).items);
  return new Set(items.flatMap(item => payeeOf(item) ?? []));
}

/** What the wallet did in the blocks after `height`, apart from its stored payments: on another device, or long ago. */
export async function unrecordedAfter(wallet: OpenWallet, height: number): Promise<Contents[]> {
  const [sent, records] = await sentAfter(wallet, height);
  const recorded = new Set(recordsIn(records).flatMap(({ record }) => (isInBlock(record) ? record.nullifiers : [])));
  return sent
    .filter(({ transaction }) => !nullifiersIn(transaction!).some(nullifier => recorded.has(nullifier)))
    .map(info => contentsOf(info, wallet.viewingKey));
}
