// The wallets in the vault, as the rest of the service worker sees them: with no key.
import type { Contact, StoredWallet, VaultContents } from '@gloam/storage/vault-contents';
import { walletIn } from '@gloam/storage/vault-edits';
import type { ActiveWallet, WalletSummary } from '../messages.ts';
import { readContents } from './keyring.ts';
import { onSessionChange, viewingSide } from './session.ts';

const removalListeners: ((id: string) => unknown)[] = [];

export const summaryOf = ({ id, name, phrase }: StoredWallet): WalletSummary => ({ id, name, viewOnly: !phrase });

export function activeIn(contents: VaultContents): ActiveWallet {
  const wallet = walletIn(contents, contents.activeId);
  return { ...summaryOf(wallet), accounts: wallet.accounts };
}

/** Rejects while the wallet is locked. */
export const activeWallet = async (): Promise<ActiveWallet> => activeIn(await readContents());

/** Known from the first unlock until the browser closes, even while locked. */
export const activeWalletId = async (): Promise<string | undefined> => (await viewingSide())?.id;

/** Rejects while the wallet is locked. */
export const savedContacts = async (): Promise<Contact[]> => (await readContents()).contacts;

/** Calls back when the active wallet gives way to another, or to none. Returns a function that stops it. */
export const onWalletSwitch = (listener: () => void): (() => void) =>
  onSessionChange('viewing', (now, before) => before && now?.id !== before.id && listener());

export const onWalletRemoved = (listener: (id: string) => unknown): void => void removalListeners.push(listener);

export const announceRemoval = (id: string): Promise<unknown> =>
  Promise.allSettled(removalListeners.map(listener => listener(id)));
