// In the engine. What the work on one transaction is given.
import type { TransactionRecord } from '@gloam/storage';
import type { SpendProof } from '@gloam/sync';
import type { PaymentEvent } from '../payments/events.ts';
import { findByKey, type Snapshot } from '../payments/snapshot.ts';
import { isOutstanding, type Outstanding } from '../payments/stages.ts';
import type { WalletCall } from '../state/call.ts';
import { changes } from '../state/changes.ts';
import type { Records } from '../state/records.ts';
import { type OpenWallet, snapshotOf } from '../state/wallet.ts';

/** Undefined unless the node proves it under a header that the validators signed. */
export type SpendProver = (
  node: OpenWallet['node'],
  nullifier: string,
  options: { signal: AbortSignal; untilScanned: (height: number) => Promise<number> },
) => Promise<SpendProof | undefined>;

/** The signal aborts once the transaction's stage no longer calls for the work. */
export interface WorkContext extends WalletCall {
  /** Tells the transaction's payment of an event, and resolves once that is stored. */
  dispatch: (event: PaymentEvent) => Promise<void>;
  proveSpend: SpendProver;
}

/** `record` is as it was when the work began. Work that throws is begun again. */
export type Work = (record: TransactionRecord, context: WorkContext) => Promise<void>;

/** Gives the record and the wallet at once, and again after each change, while the transaction is outstanding. */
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
