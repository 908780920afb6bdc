// How a caller waits on a transaction that the engine is following.
import { GloamError } from '@gloam/protocol';
import { type AtStage, DamagedDatabase, type Problem, type TransactionRecord } from '@gloam/storage';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { mayBePaid, rowStates } from '../payments/rows.ts';
import { findByKey, type RecordInPayment, type Snapshot } from '../payments/snapshot.ts';
import { isInBlock } from '../payments/stages.ts';
import type { WalletCall } from '../state/call.ts';
import { waitFor } from '../state/changes.ts';
import { snapshotOf } from '../state/wallet.ts';
import { GAVE_UP, InDoubt } from './in-doubt.ts';
import { errorOf } from './problem.ts';
import { startProofs } from './proof-jobs.ts';

const REPLACED: Problem = {
  code: 'failed_precondition',
  message: 'This transaction was not paid, and another that does the same may have been paid instead: look at History.',
};

/**
 * The error for a caller that waits on a transaction which is dead or in doubt. Its code is `aborted` only if a retry
 * is safe.
 */
export function failureOf({ payment, record }: RecordInPayment, snapshot: Snapshot): GloamError | undefined {
  if (record.stage === 'in doubt') {
    if (record.problem) return errorOf(record.problem);
    if (record.doubt === 'kept') return new InDoubt('The site has the signatures, and has not sent it.');
    return new InDoubt(record.doubt === 'silent' ? GAVE_UP : 'The node showed it in a block that does not have it.');
  }
  if (record.stage !== 'dead') return undefined;
  const states = rowStates(payment, snapshot);
  const isReplaced = record.problem.code === 'aborted' && !record.rows.every(row => mayBePaid(states[row]!));
  return errorOf(isReplaced ? REPLACED : record.problem);
}

/** Resolves once `find` returns a value for the record. Throws if the transaction is dead or in doubt before that. */
export function untilRecord<T>(
  { wallet, signal }: WalletCall,
  key: string,
  find: (record: TransactionRecord) => T | undefined,
): Promise<T> {
  async function check(): Promise<T | undefined> {
    // A failed read does not mean that the transaction failed. A damaged database is soon rebuilt, so keep waiting for
    // that.
    const records = await wallet.records().catch((cause: unknown) => {
      if (!(cause instanceof DamagedDatabase)) throw new InDoubt("Gloam cannot read the wallet's data.", { cause });
    });
    if (!records) return undefined;
    const found = findByKey(records, key);
    if (!found) throw new InDoubt('Gloam has lost its record of this.');
    const wanted = find(found.record);
    const failure = wanted === undefined && failureOf(found, snapshotOf(wallet, records));
    if (failure) throw failure;
    return wanted;
  }
  return waitFor(wallet, signal, check);
}

/** The record's id and transaction, once it is built. A paid record keeps only its id. */
function builtOf(record: TransactionRecord): { id: string; transaction?: Transaction } | undefined {
  if (record.stage === 'signing' || record.stage === 'signed' || record.stage === 'dead') return undefined;
  return record.id === undefined ? undefined : { id: record.id, transaction: record.transaction };
}

/** Reports the progress of a signed transaction's proofs, and resolves once it is built. */
export async function untilBuilt(
  call: WalletCall,
  key: string,
  onProgress: (fraction: number) => void,
): Promise<NonNullable<ReturnType<typeof builtOf>>> {
  const watching = new AbortController();
  let isReporting = false;
  async function report({ plan }: AtStage<'signed'>): Promise<void> {
    isReporting = true;
    for await (const { fraction } of startProofs(call.wallet, plan, watching.signal).progress()) onProgress(fraction);
  }
  function check(record: TransactionRecord): ReturnType<typeof builtOf> {
    // Watching the proofs starts them, and on a wallet that is behind they would get an old anchor.
    const mayProve = record.stage === 'signed' && (!record.isOutside || call.wallet.status()?.state === 'synced');
    if (mayProve && !isReporting) void report(record);
    return builtOf(record);
  }
  return untilRecord(call, key, check).finally(() => watching.abort());
}

export const untilTaken = (call: WalletCall, key: string): Promise<unknown> =>
  untilRecord(
    call,
    key,
    record => isInBlock(record) || (record.stage === 'sent' && record.answer === 'taken') || undefined,
  );

/** Resolves once the node's blocks show the transaction. It is verified later. */
export const untilInBlock = (call: WalletCall, key: string): Promise<{ id: string; height: number }> =>
  untilRecord(call, key, record => (isInBlock(record) ? { id: record.id, height: record.height } : undefined));
