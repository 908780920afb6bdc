import { fullViewingKeyOf } from '@gloam/crypto-wasm/official/spend-key';
import { formatAddress, parseAddress } from '@gloam/protocol/address';
import { parsePhrase } from '@gloam/protocol/phrase';
import { formatViewingKey, parseTypedViewingKey } from '@gloam/protocol/typed-viewing-key';
import { parseNodeAddress, type TypedNode } from '@gloam/protocol/node-address';
import { DamagedBackup, formatBackup } from '@gloam/storage/backup';
import { DamagedVault, parseVault, type Phrases, readPhrases, type Vault } from '@gloam/storage/vault';
import type { StoredWallet, VaultContents } from '@gloam/storage/vault-contents';
import { vaultCondition } from '@gloam/storage/vault-copies';
import { canSign, mergeBackup } from '@gloam/storage/vault-edits';
import { base64 } from '@scure/base';
import type { Core } from '../core.ts';
import { openWithPassword } from '../keyring/keyring.ts';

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
  setUpFromBackup(request: Backup & { node: TypedNode; downloadsRegistry?: boolean }): Promise<void>;
  /** Adds what the backup has and Gloam lacks, and counts it. */
  restoreBackup(request: Backup): Promise<{ wallets: number; contacts: number }>;
}

/** Anyone can make such a file, so a phrase in it must be the one that spends what its viewing key shows. */
async function isSound({ wallets, contacts }: VaultContents, phrases: Phrases): Promise<boolean> {
  for (const { fullViewingKey } of wallets) {
    const phrase = phrases.get(fullViewingKey);
    if (phrase && parsePhrase(phrase) !== phrase) return false;
    const { inner } = phrase
      ? await fullViewingKeyOf(phrase)
      : parseTypedViewingKey(formatViewingKey(base64.decode(fullViewingKey)));
    if (base64.encode(inner) !== fullViewingKey) return false;
  }
  return contacts.every(({ address }) => formatAddress(parseAddress(address)) === address);
}

async function open({ backup, password }: Backup): Promise<{ contents: VaultContents; phrases: Phrases }> {
  try {
    const { vault, key, contents } = await openWithPassword(parseVault(backup), password);
    const phrases = await readPhrases(vault, key, contents);
    if (!(await isSound(contents, phrases).catch(() => false))) throw new DamagedBackup();
    return { contents, phrases };
  } catch (error) {
    throw error instanceof DamagedVault ? new DamagedBackup() : error;
  }
}

export const backupCommands = ({ keyring, wallets }: Core): BackupCommands => ({
  exportBackup: async ({ password }) => formatBackup((await keyring.confirmPassword(password)).vault),

  exportLockedVault: () =>
    keyring.exclusively(async () => {
      const { copies } = keyring;
      const slot = (await vaultCondition(copies)) === 'recoverable' ? copies.second : copies.main;
      return formatBackup(parseVault(await slot.read()));
    }),

  previewBackup: async request => ({ nodeUrl: (await open(request)).contents.node.url }),

  async setUpFromBackup(request) {
    const [{ contents, phrases }, typed] = [await open(request), parseNodeAddress(request.node)];
    const node = typed.url === contents.node.url ? { ...contents.node, ...typed } : typed;
    const { chainId } = await wallets.probe(node);
    const restored = {
      ...contents,
      node: { ...node, chainId },
      // A file cannot accept a host for the user.
      spareNodes: [],
      downloadsRegistry: request.downloadsRegistry,
      chainIds: [...new Set([...contents.chainIds, chainId])],
    };
    await keyring.create(request.password, restored, phrases);
  },

  async restoreBackup(request) {
    await keyring.requireUnlocked();
    const backup = await open(request);
    const added = { wallets: 0, contacts: 0 };
    await keyring.update(contents => {
      const merged = mergeBackup(contents, backup.contents);
      const isAdded = (wallet: StoredWallet, before?: StoredWallet) => !before || canSign(wallet) !== canSign(before);
      added.wallets = merged.wallets.filter((wallet, at) => isAdded(wallet, contents.wallets[at])).length;
      added.contacts = merged.contacts.length - contents.contacts.length;
      return merged;
    }, backup.phrases);
    return added;
  },
});
