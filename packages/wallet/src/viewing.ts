import type { Birthday, NodeSetting, VaultContents } from '@gloam/storage';

/** Everything needed to sync every wallet. None of it can spend. Byte strings are base64. */
export interface Viewing {
  /** The active wallet's id. */
  id: string;
  wallets: { id: string; fullViewingKey: string; databaseKey: string; birthday?: Birthday }[];
  chainId: string;
  /** The chosen node, then its spares. */
  nodes: NodeSetting[];
  /** The URL of the node in use, which is one of `nodes`. */
  nodeUrl: string;
}

/**
 * Provides the wallets to sync, and the node to sync from. The session is one such source, and a view-only core has its
 * own.
 */
export interface ViewingSource {
  /** Returns the same object for as long as nothing changes. */
  read(): Promise<Viewing | undefined>;
  onChange(listener: () => void): void;
  /** Switches to another of the nodes. It changes nothing if the list of nodes has changed since `viewing` was read. */
  switchNode(viewing: Viewing, nodeUrl: string): Promise<void>;
}

export const nodeInUse = ({ nodeUrl, nodes }: Viewing): NodeSetting => nodes.find(({ url }) => url === nodeUrl)!;

/** A spare that has taken over stays in use, until the user chooses another node or removes the spare. */
export function viewingOf(contents: VaultContents, before?: Viewing): Viewing {
  const { url, chainId } = contents.node;
  const nodes = [contents.node, ...contents.spareNodes.filter(spare => spare.chainId === chainId)];
  const nodeUrl =
    before?.nodes[0]?.url === url && nodes.some(node => node.url === before.nodeUrl) ? before.nodeUrl : url;
  const wallets = contents.wallets.map(({ id, fullViewingKey, databaseKey, birthdays }) => ({
    id,
    fullViewingKey,
    databaseKey,
    birthday: birthdays.find(known => known.chainId === chainId),
  }));
  return { id: contents.activeId, wallets, chainId, nodes, nodeUrl };
}
