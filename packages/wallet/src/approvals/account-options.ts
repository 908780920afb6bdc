import { displayName } from '@gloam/protocol';
import { accountOf } from '@gloam/protocol/portfolio';
import type { OpenWallet } from '@gloam/services';
import type { StoredWallet, VaultContents } from '@gloam/storage';
import { base64 } from '@scure/base';
import type { AccountOption } from '../prompts.ts';

const findStoredWallet = ({ fullViewingKey }: OpenWallet, { wallets }: VaultContents): StoredWallet | undefined =>
  wallets.find(stored => stored.fullViewingKey === base64.encode(fullViewingKey.inner));

/** The accounts that a user would choose from: those that they added, and those that have held anything. */
export async function accountOptions(wallet: OpenWallet, contents: VaultContents): Promise<AccountOption[]> {
  const accounts = findStoredWallet(wallet, contents)?.accounts ?? [];
  const { notes } = await wallet.records();
  const indices = new Set([0, ...accounts.map(({ index }) => index), ...Array.from(notes.values(), accountOf)]);
  return [...indices]
    .sort((a, b) => a - b)
    .map(index => {
      const plain = `Account ${index}`;
      const name = accounts.find(account => account.index === index)?.name;
      // A review's sentences refer to accounts by number, so the label keeps the number.
      return { index, label: name && name !== plain ? `${displayName(name)} (account ${index})` : plain };
    });
}
