import { displayName } from '@gloam/protocol/display-text';
import { GloamError } from '@gloam/protocol/errors';
import { probeNode } from '@gloam/services/node/probe';
import { LIMITS } from '@gloam/storage/vault-contents';
import { turnTo } from '../failover.ts';
import { readContents, requireUnlocked, updateContents } from '../keyring.ts';
import { viewingSide } from '../session.ts';

export type NodeHealth =
  { chainId: string; height: string; isStale: boolean; milliseconds: number } | { problem: string };

export interface NodeCommands {
  /** Changes nothing, and names the other chain, unless the node is on this chain or on `acceptedChainId`. */
  changeNode(request: { nodeUrl: string; acceptedChainId?: string }): Promise<{ otherChainId?: string }>;
  /** Accepts a node of this chain for when the chosen one fails. */
  addSpareNode(request: { nodeUrl: string }): Promise<void>;
  removeSpareNode(request: { url: string }): Promise<void>;
  nodeHealth(request: { url: string }): Promise<NodeHealth>;
}

export const nodeCommands: NodeCommands = {
  async changeNode({ nodeUrl, acceptedChainId }) {
    const before = await readContents();
    const { url, chainId } = await probeNode(nodeUrl);
    if (chainId !== before.node.chainId && chainId !== acceptedChainId) return { otherChainId: chainId };
    await updateContents(contents => {
      // A spare trades places with the chosen node. Otherwise the node that the user leaves is not asked again.
      const spareNodes = contents.spareNodes.map(spare => (spare.url === url ? contents.node : spare));
      return {
        ...contents,
        node: { url, chainId },
        spareNodes,
        chainIds: [...new Set([...contents.chainIds, chainId])],
      };
    });
    const viewing = await viewingSide();
    if (viewing?.nodeUrls[0] === url) await turnTo(viewing, url);
    return {};
  },

  async addSpareNode({ nodeUrl }) {
    await requireUnlocked();
    const { url, chainId } = await probeNode(nodeUrl);
    await updateContents(contents => {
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
      return { ...contents, spareNodes: [...spareNodes, { url, chainId }] };
    });
  },

  removeSpareNode: ({ url }) =>
    updateContents(contents => ({ ...contents, spareNodes: contents.spareNodes.filter(spare => spare.url !== url) })),

  async nodeHealth({ url }) {
    const { node, spareNodes } = await readContents();
    if (![node, ...spareNodes].some(known => known.url === url)) return { problem: 'This is not one of your nodes.' };
    const began = performance.now();
    return probeNode(url).then(
      ({ chainId, height, isStale }) => ({
        isStale,
        chainId,
        height: String(height),
        milliseconds: Math.round(performance.now() - began),
      }),
      (error: Error) => ({ problem: error.message }),
    );
  },
};
