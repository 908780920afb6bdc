import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import {
  GloamError,
  logError,
  logFailure,
  parseBirthday,
  parseNodeAddress,
  parsePhrase,
  parseTypedViewingKey,
  type TypedNode,
} from '@gloam/protocol';
import { parsePairing, parsePcliConfig } from '@gloam/protocol/signing';
import { problemOf } from '@gloam/services';
import {
  addWallet,
  type Birthday,
  deleteWalletDatabase,
  editWallet,
  NO_NODE,
  type NodeSetting,
  type Phrases,
  removeWallet,
  renameWallet,
  type SignerKind,
  type StoredWallet,
  walletIn,
} from '@gloam/storage';
import type { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { base64 } from '@scure/base';
import type { Uses } from '../core.ts';
import { checkFirstBlock, newContents, newWallet } from '../new-contents.ts';
import { nodeInUse, viewingOf } from '../viewing.ts';
import { eraseEverything } from './erase.ts';
import { generatedShare } from './key-generation.ts';

/** A wallet to add, with each field as it was typed. It has a phrase, a viewing key or a share. */
export interface NewWallet {
  phrase?: string;
  viewingKey?: string;
  /** The external signer for the viewing key, if it has one. */
  signer?: 'ledger' | 'offline';
  /** The text of pcli's config, with a share. */
  pcliConfig?: string;
  /** Whether to add the threshold wallet whose key has just been generated. */
  isMadeTogether?: boolean;
  /** Whether the phrase was made just now, so that no earlier block can concern it. */
  isNew?: boolean;
  birthday?: string;
  name?: string;
}

export interface WalletCommands {
  setUp(request: NewWallet & { password: string; node: TypedNode; downloadsRegistry?: boolean }): Promise<void>;
  /** Makes this Gloam an offline signer, which never has a node. */
  setUpOffline(request: { phrase: string; password: string }): Promise<void>;
  addWallet(request: NewWallet): Promise<void>;
  switchWallet(request: { id: string }): Promise<void>;
  renameWallet(request: { id: string; name: string }): Promise<void>;
  /** Removing the last wallet erases everything. */
  removeWallet(request: { id: string; password: string }): Promise<void>;

  /** Forgets what the active wallet knows of this chain, and scans it again from `birthday`. */
  rescan(request: { birthday: string }): Promise<void>;
}

/** The new wallet's birthday. The node is asked only to get the current height, or to check a typed one. */
async function birthdaysOn(
  { wallets }: Uses<'wallets'>,
  node: NodeSetting,
  { isNew = false, birthday = '' }: NewWallet,
): Promise<Birthday[]> {
  const typed = isNew ? undefined : parseBirthday(birthday);
  if (!isNew && typed === undefined) return [];
  const { chainId } = node;
  // The user has written the phrase down by now, so an unreachable node must not fail this. Any earlier height will do.
  const synced = isNew ? wallets.status()?.height : undefined;
  const probed = await wallets.probe(node).catch((error: unknown) => {
    if (synced === undefined) throw error;
    logError("Could not ask the node for a new wallet's first block", error);
    return { chainId, height: BigInt(synced) };
  });
  const height = typed ?? probed.height;
  checkFirstBlock(height, chainId, probed);
  return [{ chainId, height: Number(height), createdHere: isNew }];
}

async function keysIn(
  core: Uses<'stores' | 'keyring'>,
  request: NewWallet,
): Promise<[SignerKind, FullViewingKey, secret?: string]> {
  const { viewingKey, signer, pcliConfig, isMadeTogether } = request;
  if (viewingKey !== undefined) return [signer ?? 'view-only', parsePairing(viewingKey)];
  const share = isMadeTogether ? await generatedShare(core) : pcliConfig !== undefined && parsePcliConfig(pcliConfig);
  if (share) return ['threshold', parseTypedViewingKey(share.fvk), JSON.stringify(share)];
  const phrase = parsePhrase(request.phrase ?? '');
  return ['phrase', await fullViewingKeyOf(phrase), phrase];
}

async function walletFrom(
  core: Uses<'stores' | 'keyring' | 'wallets'>,
  request: NewWallet,
  node: NodeSetting,
): Promise<[StoredWallet, Phrases]> {
  const [kind, { inner }, secret] = await keysIn(core, request);
  const wallet = newWallet(kind, inner, await birthdaysOn(core, node, request), request.name);
  return [wallet, new Map(secret ? [[wallet.fullViewingKey, secret]] : [])];
}

export function walletCommands(core: Uses<'stores' | 'session' | 'keyring' | 'wallets' | 'sites'>): WalletCommands {
  const { keyring, session, wallets, sites, stores } = core;
  const currentNode = async (): Promise<NodeSetting> =>
    nodeInUse(viewingOf(await keyring.contents(), await session.viewing()));

  async function create(
    request: NewWallet & { password: string; downloadsRegistry?: boolean },
    node: NodeSetting,
  ): Promise<void> {
    const [wallet, phrases] = await walletFrom(core, request, node);
    const contents = { ...newContents(wallet, node), downloadsRegistry: request.downloadsRegistry };
    await keyring.create(request.password, contents, phrases);
    if (request.isMadeTogether) await stores.session.remove(['keyGeneration']);
  }

  return {
    async setUp(request) {
      const address = parseNodeAddress(request.node);
      await create(request, { ...address, chainId: (await wallets.probe(address)).chainId });
    },

    setUpOffline: ({ phrase, password }) => create({ phrase, password }, NO_NODE),

    async addWallet(request) {
      const [wallet, phrases] = await walletFrom(core, request, await currentNode());
      const before = (await keyring.contents()).wallets.find(known => known.fullViewingKey === wallet.fullViewingKey);
      await keyring.update(contents => addWallet(contents, wallet), phrases);
      if (request.isMadeTogether) await stores.session.remove(['keyGeneration']);
      // A view-only wallet that is given its phrase may be given another first block too.
      const isMoved = ({ chainId, height }: Birthday) =>
        before?.birthdays.find(old => old.chainId === chainId)?.height !== height;
      if (before && wallet.birthdays.some(isMoved)) await wallets.decide(before.id, 'rescan');
    },

    switchWallet: ({ id }) => keyring.update(contents => ({ ...contents, activeId: walletIn(contents, id).id })),

    renameWallet: ({ id, name }) => keyring.update(contents => renameWallet(contents, id, name)),

    async removeWallet({ id, password }) {
      const { contents } = await keyring.confirmPassword(password);
      const key = base64.decode(walletIn(contents, id).databaseKey);
      if (!removeWallet(contents, id)) return eraseEverything(core);
      await keyring.update(now => removeWallet(now, id) ?? now);
      // The wallet is out of the vault, so a failure to clean up does not fail the command.
      await Promise.all([
        sites.forgetWallet(id).catch(logFailure("Could not remove a wallet's grants")),
        wallets.settled().catch(logFailure('Could not close a removed wallet')),
      ]);
      const onError = logFailure("Could not delete a removed wallet's database");
      await Promise.all(
        contents.chainIds.map(chainId => deleteWalletDatabase(stores.databases, key, chainId).catch(onError)),
      );
    },

    async rescan({ birthday }) {
      const { activeId } = await keyring.contents();
      const node = await currentNode();
      await wallets.probe(node).catch((error: unknown) => {
        throw new GloamError(
          'unavailable',
          `A rescan needs the node, so nothing was forgotten. ${problemOf(error).message}`,
        );
      });
      const chosen = await birthdaysOn(core, node, { birthday });
      await keyring.update(contents =>
        editWallet(contents, activeId, ({ birthdays }) => ({
          birthdays: [...birthdays.filter(known => known.chainId !== node.chainId), ...chosen],
        })),
      );
      await wallets.decide(activeId, 'rescan');
    },
  };
}
