// Runs in the engine. The context of an effect, which is background work on one transaction.
import type { TransactionRecord } from '@gloam/storage';
import type { SpendProof } from '@gloam/sync';
import type { PaymentEvent } from '../payments/events.ts';
import { findByKey, type Snapshot } from '../payments/snapshot.ts';
import { isOutstanding, type Outstanding } from '../payments/stages.ts';
import type { WalletCall } from '../state/call.ts';
import { changes } from '../state/changes.ts';
import type { Records } from '../state/records.ts';
import { type OpenWallet, snapshotOf } from '../state/wallet.ts';

/**
 * Fetches the proof of whether a nullifier is spent. Undefined unless it verifies under a header that the validators
 * signed.
 */
export type SpendProver = (
  node: OpenWallet['node'],
  nullifier: string,
  options: { signal: AbortSignal; untilScanned: (height: number) => Promise<number> },
) => Promise<SpendProof | undefined>;

/** The signal aborts once the transaction's stage no longer requires the effect. */
export interface WorkContext extends WalletCall {
  /** Applies an event to the transaction's payment, and resolves once the result is stored. */
  dispatch: (event: PaymentEvent) => Promise<void>;
  proveSpend: SpendProver;
}

/** `record` is as it was when the effect began. An effect that throws is started again. */
export type Work = (record: TransactionRecord, context: WorkContext) => Promise<void>;

/** Yields the record and a snapshot at once, and again after each change, while the transaction is outstanding. */
export async function* whileOutstanding(
  { wallet, signal }: WalletCall,
  key: string,
): AsyncGenerator<[Outstanding, Records & Snapshot], void> {
  for await (const _change of changes(wallet, signal)) {
    const snapshot = snapshotOf(wallet, await wallet.records());
    const { record } = findByKey(snapshot, key) ?? {};
    if (record && isOutstanding(record)) yield [record, snapshot];
  }
}
