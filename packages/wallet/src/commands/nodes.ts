import { parseNodeAddress, type TypedNode } from '@gloam/protocol';
import type { Uses } from '../core.ts';
import { viewingInSession } from '../keyring/session-viewing.ts';
import { withSpareNode } from '../new-contents.ts';

export type NodeHealth =
  { chainId: string; height: string; isStale: boolean; milliseconds: number } | { problem: string };

export interface NodeCommands {
  /**
   * If the node is on neither the current chain nor `acceptedChainId`, this changes nothing and returns its chain id.
   */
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
    if (viewing?.nodes[0]?.url === url) await viewingInSession({ keyring, session }).switchNode(viewing, url);
    return {};
  },

  async addSpareNode(typed) {
    await keyring.requireUnlocked();
    const address = parseNodeAddress(typed);
    const spare = { ...address, chainId: (await wallets.probe(address)).chainId };
    await keyring.update(contents => withSpareNode(contents, spare));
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
