import { sleep } from '@gloam/protocol';
import type { Group } from './context.ts';
import { hasNotesOrNullifiers } from './history.ts';
import type { Progress } from './progress.ts';
import { type Scanner, scanRange } from './scan.ts';

/**
 * Scans up to block `last`, and returns the number of blocks with notes or nullifiers. It commits at the ends of
 * epochs, where the tree's root is cheapest to compute.
 */
export async function catchUp(group: Group, progress: Progress, last: number, scanners: Scanner[]): Promise<number> {
  let committed = { height: progress.scanned(), done: Promise.resolve() };
  let blocksWithNotes = 0;
  try {
    // The node reads an end height of 0 as "the tip", so no range is asked for unless it ends after genesis.
    const segments = last > 0 ? scanRange(group, progress.scanned() + 1, last, scanners) : [];
    for await (const segment of segments) {
      progress.apply(segment);
      blocksWithNotes += segment.blocks.filter(hasNotesOrNullifiers).length;
      const endsEpoch = segment.blocks.at(-1)?.epochRoot !== undefined;
      if (!endsEpoch || segment.last - committed.height < group.timing.commitBlocks) continue;
      await committed.done;
      committed = { height: segment.last, done: progress.commit() };
      // Lets the commit take its snapshot at this height, even if the next segment is already waiting.
      await sleep(0);
    }
    for (const { history } of progress.wallets) history.plan();
  } finally {
    // If the stream broke, the valid blocks that came before the break are still stored.
    await progress.commit();
  }
  return blocksWithNotes;
}
