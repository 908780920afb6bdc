import { formatAddress, parseAddress } from '@gloam/protocol';
import { parseCounterpartyAddress } from '@gloam/protocol/registry';
import {
  type Account,
  type Contact,
  editWallet,
  saveAccount,
  saveContact,
  saveCounterpartyContact,
  saveNote,
  walletIn,
} from '@gloam/storage';
import { accountOptions } from '../approvals/account-options.ts';
import type { Uses } from '../core.ts';

export interface NameCommands {
  /** Names an account of the active wallet. */
  saveAccount(request: Account): Promise<void>;
  /** Takes an account off the list. Its funds stay, and so does account 0. */
  forgetAccount(request: { index: number }): Promise<void>;
  /** Adds a contact, or renames the one that has this address. Every wallet has the same contacts. */
  saveContact(request: Contact): Promise<void>;
  /** As `saveContact`, for an address on the chain that `channel` leads to. */
  saveCounterpartyContact(request: Contact & { channel: string }): Promise<void>;
  /** Removes a contact on Penumbra or on another chain. */
  removeContact(request: { address: string }): Promise<void>;
  /** The accounts that have a name or have ever held anything. */
  usedAccounts(request: object): Promise<number[]>;
  /** The user's notes on the active wallet's history, by each entry's key. */
  notes(request: object): Promise<Record<string, string>>;
  saveNote(request: { key: string; text: string }): Promise<void>;
  hideBalances(request: { isHidden: boolean }): Promise<void>;
}

export const nameCommands = ({
  keyring,
  wallets,
  registry,
}: Uses<'keyring' | 'wallets' | 'registry'>): NameCommands => ({
  async saveCounterpartyContact({ name, address: typed, channel }) {
    const listed = (await registry.of((await keyring.contents()).node.chainId))?.channels ?? [];
    const address = parseCounterpartyAddress(typed, channel, listed);
    await keyring.update(contents => saveCounterpartyContact(contents, { name, address }));
  },
  usedAccounts: async () =>
    (await accountOptions(await wallets.active(), await keyring.contents())).map(({ index }) => index),
  notes: () => keyring.contents().then(contents => walletIn(contents, contents.activeId).notes ?? {}),
  saveNote: ({ key, text }) => keyring.update(contents => saveNote(contents, contents.activeId, key, text)),
  hideBalances: ({ isHidden }) => keyring.update(contents => ({ ...contents, hidesBalances: isHidden })),
  saveAccount: account => keyring.update(contents => saveAccount(contents, contents.activeId, account)),

  forgetAccount: ({ index }) =>
    keyring.update(contents =>
      editWallet(contents, contents.activeId, ({ accounts }) => ({
        accounts: accounts.filter(account => account.index !== index || index === 0),
      })),
    ),

  saveContact: ({ name, address }) =>
    keyring.update(contents => saveContact(contents, { name, address: formatAddress(parseAddress(address)) })),

  removeContact: ({ address }) =>
    keyring.update(contents => ({
      ...contents,
      contacts: contents.contacts.filter(known => known.address !== address),
      farContacts: contents.farContacts?.filter(known => known.address !== address),
    })),
});
