import { displayName, GloamError, parseNodeAddress, type TypedNode } from '@gloam/protocol';
import { LIMITS } from '@gloam/storage';
import type { Uses } from '../core.ts';
import { turnTo } from '../open/failover.ts';

export type NodeHealth =
  { chainId: string; height: string; isStale: boolean; milliseconds: number } | { problem: string };

export interface NodeCommands {
  /** Changes nothing, and names the other chain, unless the node is on this chain or on `acceptedChainId`. */
  changeNode(request: TypedNode & { acceptedChainId?: string }): Promise<{ otherChainId?: string }>;
  /** Accepts a node of this chain for when the chosen one fails. */
  addSpareNode(request: TypedNode): Promise<void>;
  removeSpareNode(request: { url: string }): Promise<void>;
  nodeHealth(request: { url: string }): Promise<NodeHealth>;
}

export const nodeCommands = ({ keyring, session, wallets }: Uses<'session' | 'keyring' | 'wallets'>): NodeCommands => ({
  async changeNode({ acceptedChainId, ...typed }) {
    const before = await keyring.contents();
    const address = parseNodeAddress(typed);
    // A node that is already the user's keeps its password or key, unless another is given.
    const node = { ...[before.node, ...before.spareNodes].find(known => known.url === address.url), ...address };
    const { url } = node;
    const { chainId } = await wallets.probe(node);
    if (chainId !== before.node.chainId && chainId !== acceptedChainId) return { otherChainId: chainId };
    await keyring.update(contents => {
      // A spare trades places with the chosen node. Otherwise the node that the user leaves is not asked again.
      const spareNodes = contents.spareNodes.map(spare => (spare.url === url ? contents.node : spare));
      return {
        ...contents,
        node: { ...node, chainId },
        spareNodes,
        chainIds: [...new Set([...contents.chainIds, chainId])],
      };
    });
    const viewing = await session.viewing();
    if (viewing?.nodes[0]?.url === url) await turnTo({ keyring, session }, viewing, url);
    return {};
  },

  async addSpareNode(typed) {
    await keyring.requireUnlocked();
    const address = parseNodeAddress(typed);
    const spare = { ...address, chainId: (await wallets.probe(address)).chainId };
    const { url, chainId } = spare;
    await keyring.update(contents => {
      const { node, spareNodes } = contents;
      if (chainId !== node.chainId) {
        const chains = `${displayName(chainId)}, and a spare must be on ${displayName(node.chainId)}`;
        throw new GloamError('failed_precondition', `That node is on ${chains}.`);
      }
      if ([node, ...spareNodes].some(known => known.url === url)) {
        throw new GloamError('already_exists', 'That node is already one of yours.');
      }
      if (spareNodes.length >= LIMITS.spareNodes) {
        throw new GloamError(
          'resource_exhausted',
          `Gloam keeps at most ${LIMITS.spareNodes} spares. Remove one first.`,
        );
      }
      return { ...contents, spareNodes: [...spareNodes, spare] };
    });
  },

  removeSpareNode: ({ url }) =>
    keyring.update(contents => ({ ...contents, spareNodes: contents.spareNodes.filter(spare => spare.url !== url) })),

  async nodeHealth({ url }) {
    const { node, spareNodes } = await keyring.contents();
    const known = [node, ...spareNodes].find(each => each.url === url);
    if (!known) return { problem: 'This is not one of your nodes.' };
    return wallets.probe(known).then(
      ({ height, ...rest }) => ({ ...rest, height: String(height) }),
      (error: Error) => ({ problem: error.message }),
    );
  },
});
