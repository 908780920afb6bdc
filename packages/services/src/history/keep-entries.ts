import { logError, sleep } from '@gloam/protocol';
import { waitFor } from '../state/changes.ts';
import type { OpenWallet } from '../state/wallet.ts';

/** Sync shares this thread. The work is done in short slices, so that a node cannot see it in the timing of requests. */
const SLICE_MS = 25;
const SLICES_PER_WRITE = 20;
/** Commits that come within this time of each other are handled together. */
const DELAY_MS = 500;

/** Runs in the engine. Stores the entry of each transaction that sync finds, until the wallet closes. */
export async function keepEntries(wallet: OpenWallet): Promise<void> {
  const { entries, closed } = wallet;

  async function storeNewEntries(): Promise<void> {
    for (let slice = 1; ; slice++) {
      const { isComplete } = await entries.catchUp(SLICE_MS);
      if (isComplete || slice % SLICES_PER_WRITE === 0) await entries.store();
      if (isComplete) return;
      await sleep(0, closed);
    }
  }

  async function onChange(): Promise<undefined> {
    try {
      await sleep(DELAY_MS, closed);
      await storeNewEntries();
    } catch (error) {
      // The next change tries again. Until then, History builds in memory the entries that are not stored.
      if (!closed.aborted) logError('Could not store history entries', error);
    }
  }

  // `onChange` never throws, so this rejects only because the wallet has closed.
  await waitFor(wallet, closed, onChange).catch(() => undefined);
}
