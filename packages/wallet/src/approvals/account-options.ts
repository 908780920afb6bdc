import { displayName } from '@gloam/protocol/display-text';
import { accountOf } from '@gloam/protocol/portfolio/holdings';
import type { OpenWallet } from '@gloam/services/state/wallet';
import type { VaultContents } from '@gloam/storage/vault-contents';
import { walletIn } from '@gloam/storage/vault-edits';
import type { AccountOption } from '../prompts.ts';

/** The accounts that a user would choose from: those that they added, and those that have held anything. */
export async function accountOptions(wallet: OpenWallet, contents: VaultContents): Promise<AccountOption[]> {
  const [{ accounts }, { notes }] = [walletIn(contents, contents.activeId), await wallet.records()];
  const indices = new Set([0, ...accounts.map(({ index }) => index), ...Array.from(notes.values(), accountOf)]);
  return [...indices]
    .sort((a, b) => a - b)
    .map(index => {
      const [plain, name] = [`Account ${index}`, accounts.find(account => account.index === index)?.name];
      // The sentences of a review know accounts by number.
      return { index, label: name && name !== plain ? `${displayName(name)} (account ${index})` : plain };
    });
}
