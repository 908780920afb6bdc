// How a caller waits on a record that the engine is following.
import { GloamError } from '@gloam/protocol/errors';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import { DamagedDatabase } from '@gloam/storage/wallet-database';
import type { WalletCall } from '../state/call.ts';
import { waitFor } from '../state/changes.ts';
import { InDoubt } from './in-doubt.ts';
import { errorOf } from './problem.ts';
import { startProofs } from './proof-jobs.ts';
import { GAVE_UP } from './resend.ts';

/** The record, once it is as the caller wants it. Throws if it has ended in any other way. */
export function untilRecord(
  { wallet, signal }: WalletCall,
  key: string,
  isWanted: (record: TransactionRecord) => boolean,
): Promise<TransactionRecord> {
  async function look(): Promise<TransactionRecord | undefined> {
    // A read that fails says nothing against a transaction, and a damaged database is soon whole again.
    const records = await wallet.records().catch((cause: unknown) => {
      if (!(cause instanceof DamagedDatabase)) throw new InDoubt("Gloam cannot read the wallet's data.", { cause });
    });
    const record = records?.transactionRecords.get(key);
    if (!records || (record && isWanted(record))) return record;
    if (!record) throw new InDoubt('Gloam has lost its record of this.');
    if (record.stage === 'in doubt') throw new InDoubt(GAVE_UP);
    if (record.stage === 'replaced')
      throw new GloamError('failed_precondition', 'Another transaction has replaced this one.');
    if (record.problem) throw errorOf(record.problem);
    return undefined;
  }
  return waitFor(wallet, signal, look);
}

/** Tells how far a signed record's proofs are, until it has its transaction. */
export async function untilProved(
  call: WalletCall,
  { key, plan, stage }: TransactionRecord,
  onProgress: (fraction: number) => void,
): Promise<TransactionRecord> {
  const watching = new AbortController();
  async function report(): Promise<void> {
    for await (const { fraction } of startProofs(call.wallet, plan!, watching.signal).progress()) onProgress(fraction);
  }
  if (stage === 'signed') void report();
  return untilRecord(call, key, ({ transaction }) => transaction !== undefined).finally(() => watching.abort());
}

export const isTaken = ({ stage, answer }: TransactionRecord): boolean =>
  stage === 'confirmed' || (stage === 'sent' && answer === 'taken');
export const isConfirmed = ({ stage }: TransactionRecord): boolean => stage === 'confirmed';
