// What compact blocks lack, and is fetched beside them: assets' names, transactions, blocks' times and staking rates.
import { deferred } from '@gloam/protocol';
import type { Group } from './context.ts';
import { createHistoryFetcher } from './fetch-history.ts';
import type { Progress } from './progress.ts';
import { followStake } from './stake.ts';

export interface Details {
  /** For the blocks that were caught up with. With `listsNames` it asks for the node's whole list of assets. */
  fillIn(listsNames: boolean): Promise<void>;
  /** For new blocks at the tip. It resolves when they have had one try. */
  fetchTransactions(heights: number[]): Promise<void>;
  /** Fetches the rates again if an epoch has ended. */
  refreshStake(): void;
  /** Tries again whatever has failed and is due. */
  retry(): Promise<void>;
}

export async function openDetails(group: Group, { members, names, scanned, commit }: Progress): Promise<Details> {
  const histories = members.map(({ history }) => history);
  const states = members.map(({ state }) => state);
  const fetcher = createHistoryFetcher(group, histories, names);
  const updateStake = await followStake(group, states, commit);
  let denominations: ReadonlySet<string> = new Set();
  const refreshStake = (): void => updateStake(denominations);

  async function fetchBacklog(): Promise<void> {
    await fetcher.start();
    denominations = names.all();
    refreshStake();
    await commit();
  }

  return {
    refreshStake,
    fetchTransactions: heights => fetcher.fetchNow(heights),

    // Names come first, since balances show them, then transactions, and then their times.
    async fillIn(listsNames) {
      const caughtUpTo = scanned();
      await names.list(listsNames);
      denominations = new Set(names.all());
      refreshStake();
      await commit();
      const isLong = histories.some(history => history.wanted().length > group.timing.fewBlocks);
      const fetched = deferred(fetchBacklog());
      if (!isLong) await fetched;
      await Promise.all(members.map(({ times, birthday }) => times.cover(birthday, caughtUpTo)));
      await commit();
    },

    async retry() {
      refreshStake();
      names.retry();
      fetcher.retry();
      for (const { times } of members) times.retry();
      await commit();
    },
  };
}
