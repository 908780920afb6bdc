// What the vault holds for a new wallet and its nodes. The extension's commands and the daemon both build it here.
import type { ProbedNode } from '@gloam/node';
import { displayName, GloamError } from '@gloam/protocol';
import {
  addWallet,
  AUTO_LOCK_MINUTES,
  type Birthday,
  LIMITS,
  type NodeSetting,
  randomBytes,
  type SignerKind,
  type StoredWallet,
  type VaultContents,
} from '@gloam/storage';
import { base64 } from '@scure/base';

export const newWallet = (
  kind: SignerKind,
  fullViewingKey: Uint8Array,
  birthdays: Birthday[],
  name = '',
): StoredWallet => ({
  id: crypto.randomUUID(),
  name,
  signer: { kind },
  fullViewingKey: base64.encode(fullViewingKey),
  databaseKey: base64.encode(randomBytes(32)),
  birthdays,
  accounts: [{ index: 0, name: 'Account 0' }],
});

export const newContents = (wallet: StoredWallet, node: NodeSetting): VaultContents =>
  addWallet(
    {
      wallets: [],
      activeId: '',
      contacts: [],
      node,
      spareNodes: [],
      chainIds: [node.chainId],
      autoLockMinutes: AUTO_LOCK_MINUTES.usual,
    },
    wallet,
  );

/** Throws unless the node is still on this chain, and has reached the block. */
export function checkFirstBlock(height: bigint, chainId: string, probed: Pick<ProbedNode, 'chainId' | 'height'>): void {
  if (probed.chainId !== chainId) {
    throw new GloamError('failed_precondition', `The node is no longer on ${displayName(chainId)}. Choose another.`);
  }
  if (height > probed.height) {
    const chain = `${displayName(chainId)} is only at block ${probed.height}`;
    throw new GloamError('out_of_range', `The first block cannot be ${height}: ${chain}.`);
  }
}

export function withSpareNode(contents: VaultContents, spare: NodeSetting): VaultContents {
  const { node, spareNodes } = contents;
  if (spare.chainId !== node.chainId) {
    const chains = `${displayName(spare.chainId)}, and a spare must be on ${displayName(node.chainId)}`;
    throw new GloamError('failed_precondition', `That node is on ${chains}.`);
  }
  if ([node, ...spareNodes].some(known => known.url === spare.url)) {
    throw new GloamError('already_exists', 'That node is already one of yours.');
  }
  if (spareNodes.length >= LIMITS.spareNodes) {
    throw new GloamError('resource_exhausted', `Gloam keeps at most ${LIMITS.spareNodes} spares. Remove one first.`);
  }
  return { ...contents, spareNodes: [...spareNodes, spare] };
}
