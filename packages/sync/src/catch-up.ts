import { sleep } from '@gloam/protocol';
import type { Group } from './context.ts';
import { hasNotesOrNullifiers } from './history.ts';
import type { Progress } from './progress.ts';
import { type Scanner, scanRange } from './scan.ts';

/**
 * Scans up to block `last`, and gives the number of blocks with notes or nullifiers. It commits at the ends of epochs,
 * where the tree's root is cheapest to compute.
 */
export async function catchUp(group: Group, progress: Progress, last: number, scanners: Scanner[]): Promise<number> {
  let committed = { height: progress.scanned(), done: Promise.resolve() };
  let blocksWithNotes = 0;
  try {
    for await (const segment of last > 0 ? scanRange(group, progress.scanned() + 1, last, scanners) : []) {
      progress.apply(segment);
      blocksWithNotes += segment.blocks.filter(hasNotesOrNullifiers).length;
      if (!segment.blocks.at(-1)?.epochRoot || segment.last - committed.height < group.timing.commitBlocks) continue;
      await committed.done;
      committed = { height: segment.last, done: progress.commit() };
      // So that it takes this very height, however soon the next segment is ready.
      await sleep(0);
    }
    for (const { history } of progress.wallets) history.plan();
  } finally {
    // What came right before a stream broke is kept.
    await progress.commit();
  }
  return blocksWithNotes;
}
