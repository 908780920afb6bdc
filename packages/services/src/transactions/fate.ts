// What the wallet's own scan shows of a transaction that a node has had. No node's word is needed for any of it.
import { GloamError } from '@gloam/protocol/errors';
import * as tables from '@gloam/storage/tables';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import type { WalletDatabase } from '@gloam/storage/wallet-database';
import { StalePlan } from '@gloam/protocol/plan/stale';
import { nullifiersIn } from '@gloam/protocol/view/transaction';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { notesOf } from '../state/stages.ts';
import type { OpenWallet } from '../state/wallet.ts';

export type Fate =
  | { is: 'included'; id: string; height: number }
  /** It can never be. */
  | { is: 'expired' | 'outspent'; error: GloamError }
  /** `spent`: something has spent its notes, but the node has not given that block's transactions. */
  | { is: 'open'; notes: 'unspent' | 'spent' | 'unknown' };

/**
 * Whether a transaction does what the record was signed for. A signature covers the effects and not the proofs, so a
 * site can build one plan into transactions with different ids.
 */
export function hasEffectOf(record: TransactionRecord, transaction: Transaction): boolean {
  const signatureIn = (given?: Transaction) =>
    given?.body?.actions.flatMap(({ action }) => (action.case === 'spend' ? tables.idOf(action.value.authSig) : []))[0];
  const [planned] = record.authorization?.spendAuths ?? [];
  const spent = new Set(nullifiersIn(transaction));
  return (
    record.nullifiers.length > 0 &&
    record.nullifiers.every(nullifier => spent.has(nullifier)) &&
    signatureIn(transaction) === (planned ? tables.idOf(planned) : signatureIn(record.transaction))
  );
}

export async function fateOf(record: TransactionRecord, wallet: OpenWallet, database: WalletDatabase): Promise<Fate> {
  // In this order: what the notes deny up to some height, nothing that is read later can have missed.
  const records = await wallet.records();
  const seen = record.id && (await database.get(tables.transactions, record.id));
  if (seen) return { is: 'included', id: record.id!, height: Number(seen.height) };

  const swaps = [...records.swaps.values()].filter(({ nullifier }) =>
    record.nullifiers.includes(tables.idOf(nullifier)),
  );
  const heights = [...notesOf(record, records).map(note => note.heightSpent), ...swaps.map(swap => swap.heightClaimed)];
  if (heights.length === 0) return { is: 'open', notes: 'unknown' };
  if (!heights.some(Boolean)) {
    const { expiryHeight = 0n } = record.transaction?.body?.transactionParameters ?? {};
    if (expiryHeight === 0n || (records.height ?? 0n) <= expiryHeight) return { is: 'open', notes: 'unspent' };
    return {
      is: 'expired',
      error: new GloamError('aborted', `The transaction expired at block ${expiryHeight}. Nothing was paid.`),
    };
  }

  if ((await database.all(tables.missingTransactions)).some(height => heights.includes(height)))
    return { is: 'open', notes: 'spent' };
  for (const [id, { height, transaction }] of await wallet.transactions()) {
    if (heights.includes(height) && transaction && hasEffectOf(record, transaction))
      return { is: 'included', id, height: Number(height) };
  }
  return {
    is: 'outspent',
    error: new StalePlan('This was not paid, because a note or swap in it has been spent by another transaction.'),
  };
}
