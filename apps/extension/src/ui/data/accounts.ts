import { displayName } from '@gloam/protocol';
import { useUnlocked } from '../wallet-state.ts';
import { useHoldings } from './holdings.ts';

export function useAccountName(): (account: number) => string {
  const { accounts } = useUnlocked().wallet;
  return account => displayName(accounts.find(({ index }) => index === account)?.name ?? '') || `Account ${account}`;
}

/** The first account, and each one that has a name or a balance. */
export function useAccounts(): number[] {
  const named = useUnlocked().wallet.accounts.map(({ index }) => index);
  const funded = useHoldings().data?.map(({ account }) => account) ?? [];
  return [...new Set([0, ...named, ...funded])].sort((a, b) => a - b);
}
