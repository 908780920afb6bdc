// The "details" are the data that compact blocks lack, and that balances do not wait for: asset names, transactions,
// block times and staking rates. Names and times are part of `Progress`, and this holds the other two.
import type { Group } from './context.ts';
import { createHistoryFetcher, type HistoryFetcher } from './fetch-history.ts';
import type { Progress } from './progress.ts';
import { followStake } from './stake.ts';

export interface Details {
  transactions: HistoryFetcher;
  /** Sets the denominations in which `refreshStake` looks for delegation and unbonding tokens. */
  setDenominations(denominations: ReadonlySet<string>): void;
  /** Fetches the staking rates again if an epoch has ended or there are new denominations. */
  refreshStake(): void;
}

export async function openDetails(group: Group, { wallets, names, commit }: Progress): Promise<Details> {
  const histories = wallets.map(({ history }) => history);
  const states = wallets.map(({ state }) => state);
  const transactions = createHistoryFetcher(group, histories, names);
  const updateStake = await followStake(group, states, commit);
  let current: ReadonlySet<string> = new Set();

  return {
    transactions,
    setDenominations(denominations) {
      current = denominations;
    },
    refreshStake: () => updateStake(current),
  };
}
