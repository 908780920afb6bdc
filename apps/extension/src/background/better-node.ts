import { probeNode } from '@gloam/services/node/probe';
import type { SyncStatus } from '@gloam/services/sync/status';
import type { Viewing } from './session.ts';

/** The next node in the ring that is on this chain and has the wallet's blocks. On a halted chain none is better. */
export async function betterNode(
  { nodeUrls, nodeUrl, chainId }: Viewing,
  status: SyncStatus,
): Promise<string | undefined> {
  const needed = Math.max(status.height ?? 0, status.state === 'node_stale' ? (status.tip ?? 0) + 1 : 0);
  const at = nodeUrls.indexOf(nodeUrl);
  for (const url of [...nodeUrls.slice(at + 1), ...nodeUrls.slice(0, at)]) {
    const probed = await probeNode(url).catch(() => undefined);
    if (probed?.chainId === chainId && probed.height >= needed) return url;
  }
}
