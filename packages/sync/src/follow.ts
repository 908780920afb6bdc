// What a session does once it is connected: it catches up with the node, and then starts the jobs that follow the
// chain. The requests, and their order, depend only on heights and on public data in the blocks.
import type { Tip } from '@gloam/node';
import { createNotifier, sleep } from '@gloam/protocol';
import { catchUp } from './catch-up.ts';
import type { Group } from './context.ts';
import { openDetails } from './details.ts';
import { backfillDetailsJob } from './jobs/backfill-details.ts';
import { followBlocksJob } from './jobs/follow-blocks.ts';
import { pollTipJob } from './jobs/poll-tip.ts';
import { proveRootJob } from './jobs/prove-root.ts';
import { refreshParametersJob } from './jobs/refresh-parameters.ts';
import { retryDetailsJob } from './jobs/retry-details.ts';
import { skipAheadIfEmpty } from './session-wallet.ts';
import { openProgress } from './progress.ts';
import type { Scheduler } from './scheduler.ts';

/**
 * Counted in blocks with notes or nullifiers. The transactions of this many are fetched quickly and reveal every new
 * asset name, so the node's whole list of assets need not be downloaded again.
 */
const SHORT_ABSENCE_BLOCKS = 200;

/** Resolves once every job has been started. */
export async function catchUpAndFollow(group: Group, tip: Tip, scheduler: Scheduler): Promise<void> {
  const { timing, signal } = group;

  // 1. Load each wallet's state.
  const progress = await openProgress(group, tip, scheduler.fail);
  const { wallets, scanned } = progress;
  for (const wallet of wallets) await skipAheadIfEmpty(wallet);
  const scanners = wallets.map(({ context, birthday, state }) => ({
    ...context,
    from: Math.max(birthday, state.height + 1),
  }));

  // 2. Scan for balances. The last block is left to step 5, so that the status is "synced" only once that stream works.
  const blocksWithNotes = await catchUp(group, progress, tip.height - 1, scanners);

  // 3. Fetch the details. After a short absence "synced" waits a moment for them. After a restore they may take hours.
  const details = await openDetails(group, progress);
  const wasLongAway = blocksWithNotes > SHORT_ABSENCE_BLOCKS;
  const backfilled = scheduler.start(backfillDetailsJob(group, progress, details, wasLongAway));
  if (!wasLongAway) await Promise.race([backfilled, sleep(timing.pollMs, signal)]);

  // 4. Start the periodic jobs.
  const stored = createNotifier();
  async function untilScanned(height: number): Promise<number> {
    if (scanned() < height) await Promise.race([stored.next(), sleep(timing.pollMs, signal)]);
    return scanned();
  }
  scheduler.repeat(proveRootJob({ ...group, untilScanned }, progress));
  // These share one timer, so a node that is slow to give its height is not sent the other requests meanwhile.
  scheduler.repeatInOrder(timing.pollMs, [
    pollTipJob(group, progress, tip),
    refreshParametersJob(group),
    retryDetailsJob(progress, details),
  ]);

  // 5. Follow the chain.
  const onStored = (): void => stored.notify();
  void scheduler.start(followBlocksJob(group, { progress, details, scanners, scheduler, onStored }));
}
