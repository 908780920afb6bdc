import { fullViewingKeyOf } from '@gloam/crypto-wasm/official/spend-key';
import { formatAddress, parseAddress } from '@gloam/protocol/address';
import { parsePhrase } from '@gloam/protocol/phrase';
import { formatViewingKey, parseTypedViewingKey } from '@gloam/protocol/typed-viewing-key';
import { probeNode } from '@gloam/services/node/probe';
import { DamagedBackup, formatBackup } from '@gloam/storage/backup';
import { DamagedVault, parseVault, type Vault } from '@gloam/storage/vault';
import type { VaultContents } from '@gloam/storage/vault-contents';
import { vaultCondition } from '@gloam/storage/vault-copies';
import { mergeBackup } from '@gloam/storage/vault-edits';
import { base64 } from '@scure/base';
import * as keyring from '../keyring.ts';
import { copies, withVault } from '../vault-store.ts';

/** What `parseBackup` read, and the password that Gloam had when the file was made. */
export interface Backup {
  backup: Vault;
  password: string;
}

export interface BackupCommands {
  /** The text of a backup file. Asking for the password shows that the user can still open it. */
  exportBackup(request: { password: string }): Promise<string>;
  /** The same file with no check of the password, for keeping before Gloam is erased. */
  exportLockedVault(request: object): Promise<string>;
  /** Opens a backup and changes nothing. Gives the node that it names, which is not contacted. */
  previewBackup(request: Backup): Promise<{ nodeUrl: string }>;
  /** Sets Gloam up from a backup, under the backup's password. */
  setUpFromBackup(request: Backup & { nodeUrl: string }): Promise<void>;
  /** Adds what the backup has and Gloam lacks, and counts it. */
  restoreBackup(request: Backup): Promise<{ wallets: number; contacts: number }>;
}

/** Anyone can make such a file, so a phrase in it must be the one that spends what its viewing key shows. */
async function isSound({ wallets, contacts }: VaultContents): Promise<boolean> {
  for (const { phrase, fullViewingKey } of wallets) {
    if (phrase && parsePhrase(phrase) !== phrase) return false;
    const { inner } = phrase
      ? await fullViewingKeyOf(phrase)
      : parseTypedViewingKey(formatViewingKey(base64.decode(fullViewingKey)));
    if (base64.encode(inner) !== fullViewingKey) return false;
  }
  return contacts.every(({ address }) => formatAddress(parseAddress(address)) === address);
}

async function open({ backup, password }: Backup): Promise<VaultContents> {
  const { contents } = await keyring.openWithPassword(parseVault(backup), password).catch((error: unknown) => {
    throw error instanceof DamagedVault ? new DamagedBackup() : error;
  });
  if (!(await isSound(contents).catch(() => false))) throw new DamagedBackup();
  return contents;
}

export const backupCommands: BackupCommands = {
  exportBackup: async ({ password }) => formatBackup((await keyring.confirmPassword(password)).vault),

  exportLockedVault: () =>
    withVault(async () => {
      const slot = (await vaultCondition(copies)) === 'recoverable' ? copies.second : copies.main;
      return formatBackup(parseVault(await slot.read()));
    }),

  previewBackup: async request => ({ nodeUrl: (await open(request)).node.url }),

  async setUpFromBackup(request) {
    const [contents, { url, chainId }] = await Promise.all([open(request), probeNode(request.nodeUrl)]);
    await keyring.createKeyring(request.password, {
      ...contents,
      node: { url, chainId },
      // A file cannot accept a node for the user.
      spareNodes: [],
      chainIds: [...new Set([...contents.chainIds, chainId])],
    });
  },

  async restoreBackup(request) {
    await keyring.requireUnlocked();
    const backup = await open(request);
    const added = { wallets: 0, contacts: 0 };
    await keyring.updateContents(contents => {
      const merged = mergeBackup(contents, backup);
      const signers = new Set(contents.wallets.filter(wallet => wallet.phrase).map(wallet => wallet.id));
      added.wallets = merged.wallets.filter(
        (wallet, i) => i >= contents.wallets.length || (wallet.phrase && !signers.has(wallet.id)),
      ).length;
      added.contacts = merged.contacts.length - contents.contacts.length;
      return merged;
    });
    return added;
  },
};
