import { createNodeClient, probeNode } from '@gloam/node';
import { logFailure } from '@gloam/protocol';
import type { SyncStatus } from '@gloam/sync';
import type { Viewing } from '../viewing.ts';

/** The next node, in rotation, that is on this chain and has the wallet's blocks. On a halted chain there is none. */
export async function betterNode(
  { nodes, nodeUrl, chainId }: Viewing,
  status: SyncStatus,
): Promise<string | undefined> {
  const needed = Math.max(status.height ?? 0, status.state === 'node_stale' ? (status.tip ?? 0) + 1 : 0);
  const at = nodes.findIndex(({ url }) => url === nodeUrl);
  for (const node of [...nodes.slice(at + 1), ...nodes.slice(0, at)]) {
    const probed = await probeNode(createNodeClient(node)).catch(logFailure('A spare node did not answer'));
    if (probed?.chainId === chainId && probed.height >= needed) return node.url;
  }
}
