import { accountOf } from '@gloam/protocol/portfolio/holdings';
import type { Wallet } from '@gloam/services/wallet/wallet';
import type { AccountOption } from '../prompts.ts';

/** The accounts that a user would choose from: the first, and those that have held anything. */
export async function accountOptions(wallet: Wallet): Promise<AccountOption[]> {
  const used = new Set([0, ...Array.from((await wallet.records()).notes.values(), accountOf)]);
  return [...used].sort((a, b) => a - b).map(index => ({ index, label: `Account ${index}` }));
}
