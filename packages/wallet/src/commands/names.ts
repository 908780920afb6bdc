import { formatAddress, parseAddress } from '@gloam/protocol/address';
import type { Account, Contact } from '@gloam/storage/vault-contents';
import * as edits from '@gloam/storage/vault-edits';
import type { Core } from '../core.ts';

export interface NameCommands {
  /** Names an account of the active wallet. */
  saveAccount(request: Account): Promise<void>;
  /** Takes an account off the list. Its funds stay, and so does account 0. */
  forgetAccount(request: { index: number }): Promise<void>;
  /** Adds a contact, or renames the one that has this address. Every wallet has the same contacts. */
  saveContact(request: Contact): Promise<void>;
  removeContact(request: { address: string }): Promise<void>;
}

export const nameCommands = ({ keyring }: Core): NameCommands => ({
  saveAccount: account => keyring.update(contents => edits.saveAccount(contents, contents.activeId, account)),

  forgetAccount: ({ index }) =>
    keyring.update(contents =>
      edits.editWallet(contents, contents.activeId, ({ accounts }) => ({
        accounts: accounts.filter(account => account.index !== index || index === 0),
      })),
    ),

  saveContact: ({ name, address }) =>
    keyring.update(contents => edits.saveContact(contents, { name, address: formatAddress(parseAddress(address)) })),

  removeContact: ({ address }) =>
    keyring.update(contents => ({
      ...contents,
      contacts: contents.contacts.filter(known => known.address !== address),
    })),
});
