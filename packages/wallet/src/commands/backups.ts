import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import {
  formatAddress,
  formatViewingKey,
  parseAddress,
  parseNodeAddress,
  parsePhrase,
  parseTypedViewingKey,
  type TypedNode,
} from '@gloam/protocol';
import { checkShare } from '@gloam/protocol/signing';
import {
  DamagedBackup,
  DamagedVault,
  describeMerge,
  formatBackup,
  LIMITS,
  mergeBackup,
  type NodeSetting,
  parseVault,
  type Phrases,
  readPhrases,
  type Vault,
  vaultCondition,
  type VaultContents,
} from '@gloam/storage';
import { base64 } from '@scure/base';
import type { Uses } from '../core.ts';
import { openWithPassword } from '../keyring/vault-file.ts';

/** What `parseBackup` read, and the password that Gloam had when the file was made. */
export interface Backup {
  backup: Vault;
  password: string;
}

export interface BackupPreview {
  nodeUrl: string;
  chainId: string;
  /** The URLs of the backup's nodes that could be spares. */
  spares: string[];
}

/** Only the user can decide to trust a host, so they choose which of a backup's nodes to keep as spares. */
interface Spares {
  spares?: string[];
}

export interface BackupCommands {
  /** The text of a backup file. Asking for the password shows that the user can still open it. */
  exportBackup(request: { password: string }): Promise<string>;
  /** The same file with no check of the password, for keeping before Gloam is erased. */
  exportLockedVault(request: object): Promise<string>;
  /** Opens a backup and changes nothing. Returns the backup's node, which is not contacted. */
  previewBackup(request: Backup): Promise<BackupPreview>;
  /**
   * Sets Gloam up from a backup, under the backup's password. If the node is on neither the backup's chain nor
   * `acceptedChainId`, it changes nothing and returns the node's chain id.
   */
  setUpFromBackup(
    request: Backup & Spares & { node: TypedNode; acceptedChainId?: string; downloadsRegistry?: boolean },
  ): Promise<{ otherChainId?: string }>;
  /** What `restoreBackup` would do. */
  previewRestore(request: Backup): Promise<BackupPreview & { changes: string[]; kept: string[] }>;
  /** Adds what the backup has and Gloam lacks. */
  restoreBackup(request: Backup & Spares): Promise<void>;
}

/** Anyone can make a backup file, so each phrase or share in it must match its wallet's viewing key. */
async function isSound({ wallets, contacts }: VaultContents, phrases: Phrases): Promise<boolean> {
  for (const { fullViewingKey, signer } of wallets) {
    const secret = phrases.get(fullViewingKey);
    const phrase = signer.kind === 'phrase' ? secret : undefined;
    const share = signer.kind === 'threshold' ? checkShare(JSON.parse(secret!)) : undefined;
    if (phrase && parsePhrase(phrase) !== phrase) return false;
    const { inner } = phrase
      ? await fullViewingKeyOf(phrase)
      : parseTypedViewingKey(share?.fvk ?? formatViewingKey(base64.decode(fullViewingKey)));
    if (base64.encode(inner) !== fullViewingKey) return false;
  }
  return contacts.every(({ address }) => formatAddress(parseAddress(address)) === address);
}

async function open({ backup, password }: Backup): Promise<{ contents: VaultContents; phrases: Phrases }> {
  try {
    const { vault, key, contents } = await openWithPassword(parseVault(backup), password);
    const phrases = await readPhrases(vault, key, contents);
    // `isSound` throws on a phrase, key or address that cannot be parsed, which is damage too.
    if (!(await isSound(contents, phrases).catch(() => false))) throw new DamagedBackup();
    return { contents, phrases };
  } catch (error) {
    throw error instanceof DamagedVault ? new DamagedBackup() : error;
  }
}

/** The backup's nodes that are on the current chain, and that Gloam does not have yet. */
const sparesFor = ({ node, spareNodes }: VaultContents, backup: VaultContents): NodeSetting[] =>
  [backup.node, ...backup.spareNodes]
    .filter(({ url, chainId }) => chainId === node.chainId && ![node, ...spareNodes].some(known => known.url === url))
    .slice(0, LIMITS.spareNodes - spareNodes.length);

const withSpares = (contents: VaultContents, backup: VaultContents, { spares = [] }: Spares): VaultContents => ({
  ...contents,
  spareNodes: [...contents.spareNodes, ...sparesFor(contents, backup).filter(({ url }) => spares.includes(url))],
});

const previewOf = (contents: VaultContents, backup: VaultContents): BackupPreview => ({
  nodeUrl: backup.node.url,
  chainId: backup.node.chainId,
  spares: sparesFor(contents, backup).map(({ url }) => url),
});

export const backupCommands = ({ keyring, wallets }: Uses<'keyring' | 'wallets'>): BackupCommands => ({
  exportBackup: async ({ password }) => formatBackup((await keyring.confirmPassword(password)).vault),

  exportLockedVault: () =>
    keyring.exclusively(async () => {
      const { copies } = keyring;
      const slot = (await vaultCondition(copies)) === 'recoverable' ? copies.second : copies.main;
      return formatBackup(parseVault(await slot.read()));
    }),

  async previewBackup(request) {
    const { contents } = await open(request);
    return previewOf({ ...contents, spareNodes: [] }, contents);
  },

  async setUpFromBackup(request) {
    const { contents, phrases } = await open(request);
    const typed = parseNodeAddress(request.node);
    const node = typed.url === contents.node.url ? { ...contents.node, ...typed } : typed;
    const { chainId } = await wallets.probe(node);
    if (chainId !== contents.node.chainId && chainId !== request.acceptedChainId) return { otherChainId: chainId };
    const restored = {
      ...contents,
      node: { ...node, chainId },

      spareNodes: [],
      downloadsRegistry: request.downloadsRegistry,
      chainIds: [...new Set([...contents.chainIds, chainId])],
    };
    await keyring.create(request.password, withSpares(restored, contents, request), phrases);
    return {};
  },

  async previewRestore(request) {
    const contents = await keyring.contents();
    const backup = (await open(request)).contents;
    return { ...previewOf(contents, backup), ...describeMerge(contents, backup) };
  },

  async restoreBackup(request) {
    await keyring.requireUnlocked();
    const backup = await open(request);
    await keyring.update(
      contents => withSpares(mergeBackup(contents, backup.contents), backup.contents, request),
      backup.phrases,
    );
  },
});
