// Runs in the engine. A node can show an unspent note as spent, or hide a spend or its change, and the tree's root
// still matches. When a payment's proofs reveal that, the wallet rescans, which frees the note or finds the change.
import { backoff, logError } from '@gloam/protocol';
import { contradictsScan } from '../payments/outcome.ts';
import { recordsIn } from '../payments/snapshot.ts';
import { waitFor } from '../state/changes.ts';
import { memoizeLast } from '../state/memoize-last.ts';
import { type OpenWallet, snapshotOf } from '../state/wallet.ts';

/** The wait between rescans from one node, which may well serve the same blocks again. A new node is tried at once. */
const RESCAN_MS = { first: 300_000, longest: 86_400_000 };

/** Resolves when the wallet closes. */
export async function repairScan(wallet: OpenWallet, rescan: () => void): Promise<void> {
  let last = { node: '', time: 0, count: 0 };
  const isContradicted = memoizeLast((records: Awaited<ReturnType<OpenWallet['records']>>) =>
    recordsIn(records).some(({ record }) => contradictsScan(record, snapshotOf(wallet, records))),
  );

  async function check(): Promise<undefined> {
    if (wallet.status()?.state !== 'synced') return;
    const count = last.node === wallet.node.url ? last.count : 0;
    if (count > 0 && Math.abs(wallet.now() - last.time) < backoff(RESCAN_MS, count)) return;
    if (!isContradicted(await wallet.records())) return;
    last = { node: wallet.node.url, time: wallet.now(), count: count + 1 };
    rescan();
  }
  /** The next change to the wallet checks again. */
  function onError(error: unknown): undefined {
    if (!wallet.closed.aborted) logError("Could not compare the scan with the payments' proofs", error);
  }
  // This rejects only because the wallet has closed.
  await waitFor(wallet, wallet.closed, () => check().catch(onError)).catch(() => undefined);
}
