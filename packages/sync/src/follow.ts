// What a session does once it is connected: catch up with the node, and then follow it. What it asks of the node, and in
// which order, depends on heights and on what anyone can see in the blocks.
import type { Tip } from '@gloam/node';
import { createNotifier, sleep } from '@gloam/protocol';
import { catchUp } from './catch-up.ts';
import type { Group } from './context.ts';
import { type Details, openDetails } from './details.ts';
import { isBusy } from './history.ts';
import { startEmpty } from './member.ts';
import { refreshParameters } from './parameters.ts';
import { openProgress, type Progress } from './progress.ts';
import { type Scanner, scanOnward } from './scan.ts';
import { watchProofs, watchTip } from './watch.ts';

/** The transactions of so few blocks soon tell of every new name, which spares the node's whole list. */
const SOON_FETCHED = 200;

interface Following {
  progress: Progress;
  details: Details;
  scanners: Scanner[];
  /** Runs a job beside the others. If it fails, the session ends. */
  runBeside: (job: Promise<unknown>) => void;
  onStored: () => void;
}

/** Applies each new block as the node streams it. */
async function followBlocks(
  group: Group,
  { progress, details, scanners, runBeside, onStored }: Following,
): Promise<void> {
  const { members, scanned, commit } = progress;
  let previous = scanned();
  for await (const segment of scanOnward(group, scanned() + 1, scanners)) {
    const touched = progress.apply(segment);
    const heights = segment.blocks.filter(isBusy).map(({ height }) => height);
    for (const height of heights) {
      const timed = members.map(({ times }, at) => times.sampleNow(height, previous, touched[at]!.includes(height)));
      runBeside(Promise.all(timed).then(commit));
      previous = height;
    }
    // A new block is stored with its transactions, whatever else asks for a commit meanwhile.
    await progress.holdUntil(
      Promise.all([
        details.fetchTransactions(heights),
        segment.blocks.some(block => block.changesParameters) && refreshParameters(group),
      ]),
    );
    await commit();
    onStored();
    details.refreshStake();
  }
}

export async function catchUpAndFollow(group: Group, tip: Tip, fail: (error: unknown) => void): Promise<void> {
  const { timing, signal } = group;
  const runBeside = (job: Promise<unknown>): void => void job.catch(fail);

  // 1. Load each wallet's state.
  const progress = await openProgress(group, tip, fail);
  const { members, scanned } = progress;
  for (const member of members) await startEmpty(member);
  const scanners = members.map(({ context, birthday, state }) => ({
    ...context,
    from: Math.max(birthday, state.height + 1),
  }));

  // 2. Scan for balances. The tip is left to step 5, so that "synced" waits until that stream works.
  const busyBlocks = await catchUp(group, progress, tip.height - 1, scanners);

  // 3. Fetch the details. After a short absence "synced" waits a moment for them. After a restore they may take hours.
  const details = await openDetails(group, progress);
  const wasLongAway = busyBlocks > SOON_FETCHED;
  const filled = details.fillIn(wasLongAway).catch(fail);
  if (!wasLongAway) await Promise.race([filled, sleep(timing.pollMs, signal)]);

  // 4. Start the checks of the node.
  const stored = createNotifier();
  async function untilScanned(height: number): Promise<number> {
    if (scanned() < height) await Promise.race([stored.next(), sleep(timing.pollMs, signal)]);
    return scanned();
  }
  runBeside(watchProofs({ ...group, untilScanned }, members, progress.lastBusy));
  runBeside(watchTip(group, tip, scanned, () => details.retry()));

  // 5. Follow the chain.
  await followBlocks(group, { progress, details, scanners, runBeside, onStored: () => stored.notify() });
}
