import type { Group } from '../context.ts';
import type { Details } from '../details.ts';
import { hasNotesOrNullifiers } from '../history.ts';
import { refreshParameters } from '../parameters.ts';
import type { Progress } from '../progress.ts';
import { type Scanner, scanOnward } from '../scan.ts';
import type { Job, Scheduler } from '../scheduler.ts';

interface Options {
  progress: Progress;
  details: Details;
  scanners: Scanner[];
  scheduler: Pick<Scheduler, 'start'>;
  onStored: () => void;
}

/** Applies and stores each new block as the node streams it. It runs until the session ends. */
export function followBlocksJob(group: Group, { progress, details, scanners, scheduler, onStored }: Options): Job {
  const { wallets, scanned, commit } = progress;

  /** `touched` has, for each wallet, the heights at which it received or spent something. */
  async function storeBlockTime(height: number, previous: number, touched: number[][]): Promise<void> {
    await Promise.all(wallets.map(({ times }, at) => times.sampleNow(height, previous, touched[at]!.includes(height))));
    await commit();
  }

  return async () => {
    let previous = scanned();
    for await (const segment of scanOnward(group, scanned() + 1, scanners)) {
      const touched = progress.apply(segment);
      const heights = segment.blocks.filter(hasNotesOrNullifiers).map(({ height }) => height);
      for (const height of heights) {
        void scheduler.start(() => storeBlockTime(height, previous, touched));
        previous = height;
      }

      const requests = [details.transactions.fetchNow(heights)];
      if (segment.blocks.some(block => block.changesParameters)) requests.push(refreshParameters(group));
      // A new block is stored together with its transactions, so other jobs' commits wait for these requests too.
      await progress.holdUntil(Promise.all(requests));
      await commit();
      onStored();
      details.refreshStake();
    }
  };
}
