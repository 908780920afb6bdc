// Runs in the engine. The tree's proof does not cover nullifiers, so a wallet counts as unverified while any of its own
// spends is.
import { logError } from '@gloam/protocol';
import { recordsIn, seemsSpent } from '../payments/snapshot.ts';
import { isOutstanding } from '../payments/stages.ts';
import { waitFor } from '../state/changes.ts';
import type { OpenWallet } from '../state/wallet.ts';

/** Reports whether any transaction awaits the proof of its outcome, each time that changes, until the wallet closes. */
export async function watchUnverified(wallet: OpenWallet, onChange: (hasAny: boolean) => void): Promise<void> {
  let reported: boolean | undefined;
  async function check(): Promise<undefined> {
    const records = await wallet.records();
    const hasAny = recordsIn(records).some(
      ({ payment, record }) => !payment.isDismissed && isOutstanding(record) && seemsSpent(record, records),
    );
    if (hasAny === reported) return;
    reported = hasAny;
    onChange(hasAny);
  }
  /** The next change to the wallet checks again. */
  function onError(error: unknown): undefined {
    if (!wallet.closed.aborted) logError('Could not check for unverified transactions', error);
  }
  // This rejects only because the wallet has closed.
  await waitFor(wallet, wallet.closed, () => check().catch(onError)).catch(() => undefined);
}
