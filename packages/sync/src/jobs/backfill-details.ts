// Fetches the details of the blocks that were scanned while catching up.
import { markHandled } from '@gloam/protocol';
import type { Group } from '../context.ts';
import type { Details } from '../details.ts';
import type { Progress } from '../progress.ts';
import type { Job } from '../scheduler.ts';

/**
 * Asset names come first, since balances show them, then transactions, and then block times. With `refetchesNames` it
 * asks for the node's whole list of assets even if that is stored.
 */
export function backfillDetailsJob(group: Group, progress: Progress, details: Details, refetchesNames: boolean): Job {
  const { wallets, names, scanned, commit } = progress;

  async function fetchBacklog(): Promise<void> {
    await details.transactions.start();
    details.setDenominations(names.all());
    details.refreshStake();
    await commit();
  }

  return async () => {
    const caughtUpTo = scanned();
    await names.list(refetchesNames);
    // A copy, so that the names found in the backlog reach the stake requests only once it has been fetched.
    details.setDenominations(new Set(names.all()));
    details.refreshStake();
    await commit();

    // Block times do not wait for a long backlog. If its commit fails, the commit itself ends the session.
    const isLong = wallets.some(({ history }) => history.wanted().length > group.timing.fewBlocks);
    const backlogFetched = markHandled(fetchBacklog());
    if (!isLong) await backlogFetched;

    await Promise.all(wallets.map(({ times, birthday }) => times.cover(birthday, caughtUpTo)));
    await commit();
  };
}
