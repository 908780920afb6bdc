import { fullViewingKeyOf } from '@gloam/crypto-wasm/official/spend-key';
import { displayName } from '@gloam/protocol/display-text';
import { GloamError } from '@gloam/protocol/errors';
import { parsePhrase } from '@gloam/protocol/phrase';
import { parseTypedViewingKey } from '@gloam/protocol/typed-viewing-key';
import { probeNode } from '@gloam/services/node/probe';
import { randomBytes } from '@gloam/storage/seal';
import { AUTO_LOCK_MINUTES, type Birthday, type NodeSetting, type StoredWallet } from '@gloam/storage/vault-contents';
import * as edits from '@gloam/storage/vault-edits';
import { deleteWalletDatabase } from '@gloam/storage/wallet-database';
import { base64 } from '@scure/base';
import { parseBirthday } from '../../birthday.ts';
import { whileClosed } from '../current-wallet.ts';
import { eraseEverything } from '../erase.ts';
import { forgetChain } from '../forget-chain.ts';
import { confirmPassword, createKeyring, readContents, updateContents } from '../keyring.ts';
import { nodeInUse, viewingOf, viewingSide } from '../session.ts';
import { announceRemoval } from '../wallets.ts';

/** A wallet to add, with each field as it was typed. It has a phrase or a viewing key. */
export interface NewWallet {
  phrase?: string;
  viewingKey?: string;
  /** Whether the phrase was made just now, so that no earlier block can concern it. */
  isNew?: boolean;
  birthday?: string;
  name?: string;
}

export interface WalletCommands {
  setUp(request: NewWallet & { password: string; nodeUrl: string }): Promise<void>;
  addWallet(request: NewWallet): Promise<void>;
  switchWallet(request: { id: string }): Promise<void>;
  renameWallet(request: { id: string; name: string }): Promise<void>;
  /** Removing the last wallet erases everything. */
  removeWallet(request: { id: string; password: string }): Promise<void>;
  /** The first block of the active wallet on this chain, if it has one. */
  firstBlock(request: object): Promise<number | undefined>;
  /** Forgets what the active wallet knows of this chain, and scans it again from `birthday`. */
  rescan(request: { birthday: string }): Promise<void>;
}

/** The node is asked only if there is a height to take or to check. */
async function birthdaysOn(
  { url, chainId }: NodeSetting,
  { isNew = false, birthday = '' }: NewWallet,
): Promise<Birthday[]> {
  const typed = isNew ? undefined : parseBirthday(birthday);
  if (!isNew && typed === undefined) return [];
  const probed = await probeNode(url);
  if (probed.chainId !== chainId) {
    throw new GloamError('failed_precondition', `The node is no longer on ${displayName(chainId)}. Choose another.`);
  }
  const height = typed ?? probed.height;
  if (height > probed.height) {
    const chain = `${displayName(chainId)} is only at block ${probed.height}`;
    throw new GloamError('out_of_range', `The first block cannot be ${height}: ${chain}.`);
  }
  return [{ chainId, height: Number(height), createdHere: isNew }];
}

async function walletFrom(request: NewWallet, node: NodeSetting): Promise<StoredWallet> {
  const phrase = request.viewingKey === undefined ? parsePhrase(request.phrase ?? '') : undefined;
  const { inner } = phrase ? await fullViewingKeyOf(phrase) : parseTypedViewingKey(request.viewingKey ?? '');
  return {
    id: crypto.randomUUID(),
    name: request.name ?? '',
    phrase,
    fullViewingKey: base64.encode(inner),
    databaseKey: base64.encode(randomBytes(32)),
    birthdays: await birthdaysOn(node, request),
    accounts: [{ index: 0, name: 'Account 0' }],
  };
}

const currentNode = async (): Promise<NodeSetting> => nodeInUse(viewingOf(await readContents(), await viewingSide()));

export const walletCommands: WalletCommands = {
  async setUp(request) {
    const { url, chainId } = await probeNode(request.nodeUrl);
    const node = { url, chainId };
    const settings = { node, spareNodes: [], chainIds: [chainId], autoLockMinutes: AUTO_LOCK_MINUTES.usual };
    const empty = { wallets: [], activeId: '', contacts: [], ...settings };
    await createKeyring(request.password, edits.addWallet(empty, await walletFrom(request, node)));
  },

  async addWallet(request) {
    const wallet = await walletFrom(request, await currentNode());
    await updateContents(contents => edits.addWallet(contents, wallet));
  },

  switchWallet: ({ id }) => updateContents(contents => ({ ...contents, activeId: edits.walletIn(contents, id).id })),

  renameWallet: ({ id, name }) => updateContents(contents => edits.renameWallet(contents, id, name)),

  async removeWallet({ id, password }) {
    const { contents } = await confirmPassword(password);
    const key = base64.decode(edits.walletIn(contents, id).databaseKey);
    if (!edits.removeWallet(contents, id)) return eraseEverything();
    const remove = async (): Promise<void> => {
      await updateContents(now => edits.removeWallet(now, id) ?? now);
      await announceRemoval(id);
      await Promise.allSettled(contents.chainIds.map(chainId => deleteWalletDatabase(key, chainId)));
    };
    await (id === contents.activeId ? whileClosed(remove) : remove());
  },

  firstBlock: async () => viewingOf(await readContents()).birthday?.height,

  async rescan({ birthday }) {
    const viewing = viewingOf(await readContents(), await viewingSide());
    const { id, databaseKey, chainId } = viewing;
    const chosen = await birthdaysOn(nodeInUse(viewing), { birthday });
    await whileClosed(async () => {
      await updateContents(contents =>
        edits.editWallet(contents, id, ({ birthdays }) => ({
          birthdays: [...birthdays.filter(known => known.chainId !== chainId), ...chosen],
        })),
      );
      await forgetChain(base64.decode(databaseKey), chainId);
    });
  },
};
