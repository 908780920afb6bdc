// The daemon's stored settings: its wallet, its database key and its nodes. They are kept in a vault, in the same format
// as the extension's, which is opened once at the start and brought up to date with the flags.
import { createHmac } from 'node:crypto';
import { createNodeClient, type ProbedNode, probeNode } from '@gloam/node';
import { type NodeAddress, parseBirthday, parseNodeAddress } from '@gloam/protocol';
import { problemOf } from '@gloam/services';
import {
  type Birthday,
  type Copies,
  createVault,
  editWallet,
  NewerVault,
  parseVault,
  recoverVault,
  saveVault,
  vaultCondition,
  type VaultContents,
  walletIn,
  writeVault,
  WrongPassword,
} from '@gloam/storage';
import { checkFirstBlock, newContents, newWallet, type Opened, openWithPassword, withSpareNode } from '@gloam/wallet';
import type { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';

export interface WalletFlags {
  viewingKey: FullViewingKey;
  /** As they were typed. Those after the first are spares. */
  nodes: string[];
  /** As it was typed. The wallet is scanned again if this is earlier than the stored first block. */
  firstBlock?: string;
  log: (line: string) => void;
}

export interface Settings {
  contents: VaultContents;
  /** Whether the first block has moved back, so that what was scanned must be forgotten. */
  needsRescan: boolean;
  /** Call this after that rescan has begun. A daemon that is killed before then rescans at its next start. */
  save(): Promise<void>;
}

/** The data reveals nothing that the viewing key does not, so that key seals it, and there is no other secret to keep. */
const passwordOf = ({ inner }: FullViewingKey): string =>
  createHmac('sha256', inner).update('gloam daemon').digest('hex');

const probe = (node: NodeAddress): Promise<ProbedNode> => probeNode(createNodeClient(node));

function birthdayAt(height: bigint, chainId: string, probed: ProbedNode): Birthday {
  checkFirstBlock(height, chainId, probed);
  return { chainId, height: Number(height), createdHere: false };
}

async function createSettings(copies: Copies, { viewingKey, nodes, firstBlock = '' }: WalletFlags): Promise<Opened> {
  const address = parseNodeAddress({ nodeUrl: nodes[0]! });
  const height = parseBirthday(firstBlock);
  const probed = await probe(address);
  const { chainId } = probed;
  const birthdays = height === undefined ? [] : [birthdayAt(height, chainId, probed)];
  const contents = newContents(newWallet('view-only', viewingKey.inner, birthdays), { ...address, chainId });
  const { vault, key } = await createVault(passwordOf(viewingKey), contents, new Map());
  await saveVault(copies, vault, 'empty');
  return { vault, key, contents };
}

async function openOrCreate(copies: Copies, flags: WalletFlags): Promise<Opened> {
  const password = passwordOf(flags.viewingKey);
  const condition = await vaultCondition(copies);
  if (condition === 'empty') return createSettings(copies, flags);
  if (condition === 'newer') throw new NewerVault();
  try {
    if (condition === 'recoverable') return await recoverVault(copies, vault => openWithPassword(vault, password));
    return await openWithPassword(parseVault(await copies.main.read()), password);
  } catch (cause) {
    if (!(cause instanceof WrongPassword)) throw cause;
    throw new Error('This folder holds the data of another viewing key. Give that key, or another folder.', { cause });
  }
}

/** A node that the daemon has used before need not answer now, so that the daemon can start while it is down. */
async function withNodes(stored: VaultContents, { nodes, log }: WalletFlags): Promise<VaultContents> {
  const { chainId } = stored.node;
  const storedAt = (url: string) => [stored.node, ...stored.spareNodes].find(known => known.url === url);
  async function settingOf(address: NodeAddress): Promise<VaultContents['node']> {
    // A stored node keeps its password or key, unless another is given.
    const known = storedAt(address.url);
    return known ? { ...known, ...address } : { ...address, chainId: (await probe(address)).chainId };
  }

  const [first, ...spares] = nodes.map(nodeUrl => parseNodeAddress({ nodeUrl }));
  const node = await settingOf(first!);
  if (node.chainId !== chainId) {
    const chains = `${JSON.stringify(node.chainId)}, and this folder follows ${JSON.stringify(chainId)}`;
    throw new Error(`That node is on ${chains}. Give another node, or another folder.`);
  }
  let contents: VaultContents = { ...stored, node, spareNodes: [] };
  for (const spare of spares) {
    try {
      contents = withSpareNode(contents, await settingOf(spare));
    } catch (error) {
      log(`Left out the spare ${spare.url}. ${problemOf(error).message}`);
    }
  }
  return contents;
}

/** Undefined unless the flag names an earlier first block than the stored one. */
async function withEarlierBirthday(contents: VaultContents, firstBlock = ''): Promise<VaultContents | undefined> {
  const { node, activeId } = contents;
  const height = parseBirthday(firstBlock);
  const stored = walletIn(contents, activeId).birthdays.find(({ chainId }) => chainId === node.chainId);
  if (height === undefined || height >= (stored?.height ?? 0)) return undefined;
  const probed = await probe(node).catch((cause: unknown) => {
    throw new Error(`A rescan needs the node, so nothing was forgotten. ${problemOf(cause).message}`, { cause });
  });
  return editWallet(contents, activeId, () => ({ birthdays: [birthdayAt(height, node.chainId, probed)] }));
}

export async function openSettings(copies: Copies, flags: WalletFlags): Promise<Settings> {
  const { vault, key, contents: stored } = await openOrCreate(copies, flags);
  const withFlags = await withNodes(stored, flags);
  const earlier = await withEarlierBirthday(withFlags, flags.firstBlock);
  const contents = earlier ?? withFlags;
  return {
    contents,
    needsRescan: earlier !== undefined,
    save: async () => saveVault(copies, await writeVault(vault, key, contents), 'whole'),
  };
}
