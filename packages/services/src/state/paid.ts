// The wallet's outgoing payments, read from its history.
import { nullifiersIn } from '@gloam/protocol';
import type { TransactionRecord } from '@gloam/storage';
import type { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { contentsOf, payeeOf } from '../payments/contents.ts';
import { outputsIn, outputsOf } from '../payments/outcome.ts';
import type { Unrecorded } from '../payments/rows.ts';
import { findByNullifier, recordsIn } from '../payments/snapshot.ts';
import { isInBlock, isInDoubt } from '../payments/stages.ts';
import type { Records } from './records.ts';
import type { OpenWallet } from './wallet.ts';

/** Decrypting each takes curve arithmetic, and the popup waits for the first pass. */
const RECENT_TRANSACTIONS = 200;

/** The transactions that spent the wallet's notes, newest first. Received ones do not count: anyone can send dust. */
async function sentAfter(wallet: OpenWallet, height: number): Promise<[TransactionInfo[], Records]> {
  // Read in this order, the notes are never older than the transactions that spend them.
  const transactions = await wallet.transactions();
  const records = await wallet.records();
  const isSent = ({ transaction }: TransactionInfo) =>
    transaction && nullifiersIn(transaction).some(nullifier => findByNullifier(records.notes, nullifier)?.heightSpent);
  const sent = [...transactions.values()].filter(info => info.height > height && isSent(info));
  return [sent.sort((a, b) => Number(b.height - a.height)), records];
}

/** The addresses that the wallet's latest transactions paid. */
export async function recentlyPaid(wallet: OpenWallet): Promise<Set<string>> {
  const [sent] = await sentAfter(wallet, 0);
  const items = sent.slice(0, RECENT_TRANSACTIONS).flatMap(info => contentsOf(info, wallet.viewingKey).items);
  return new Set(items.flatMap(item => payeeOf(item) ?? []));
}

/** A transaction is verified through its change note. One that has no change can never be verified this way. */
const isVerified = ({ transaction, height }: TransactionInfo, { notes, provenHeight = -1 }: Records): boolean =>
  height <= provenHeight && outputsIn(transaction!).some(commitment => notes.get(commitment)?.heightCreated === height);

/**
 * The wallet's transactions after `height` that no stored payment accounts for: those of another device, or old ones.
 */
export async function unrecordedAfter(wallet: OpenWallet, height: number): Promise<Unrecorded[]> {
  const [sent, records] = await sentAfter(wallet, height);
  const stored = recordsIn(records).map(({ record }) => record);
  const recorded = new Set(stored.filter(isInBlock).flatMap(({ nullifiers }) => nullifiers));
  // A node can show a transaction that it has only received. For one that was sent from here, the stored payment
  // decides the outcome.
  const hasLeft = (record: TransactionRecord) =>
    record.stage === 'sent' || isInDoubt(record) || (record.stage === 'dead' && !!record.id);
  const unlanded = new Set(stored.filter(hasLeft).flatMap(outputsOf));
  return sent
    .filter(({ transaction }) => !nullifiersIn(transaction!).some(nullifier => recorded.has(nullifier)))
    .filter(({ transaction }) => !outputsIn(transaction!).some(commitment => unlanded.has(commitment)))
    .map(info => ({ ...contentsOf(info, wallet.viewingKey), isVerified: isVerified(info, records) }));
}
