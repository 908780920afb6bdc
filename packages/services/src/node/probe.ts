import { Code, ConnectError } from '@connectrpc/connect';
import { GloamError } from '@gloam/protocol/errors';
import { DEFAULT_TIMING } from '../sync/context.ts';
import { createNodeClient } from './client.ts';
import { parseNodeUrl } from './url.ts';

const TIMEOUT_MS = 10_000;

export interface ProbedNode {
  url: string;
  chainId: string;
  height: bigint;
  /** Whether it is still catching up, or its last block is old. */
  isStale: boolean;
}

/** Asks the node that the user typed which chain it serves. Its errors name the URL, so they are not for sites. */
export async function probeNode(typed: string): Promise<ProbedNode> {
  const url = parseNodeUrl(typed);
  const node = createNodeClient(url);
  const options = { timeoutMs: TIMEOUT_MS };
  try {
    const [{ appParameters }, { syncInfo }] = await Promise.all([
      node.app.appParameters({}, options),
      node.tendermint.getStatus({}, options),
    ]);
    if (!appParameters?.chainId || !syncInfo) throw new Error('It names no chain.');
    const age = Date.now() - (syncInfo.latestBlockTime?.toDate().getTime() ?? 0);
    const isStale = syncInfo.catchingUp || age > DEFAULT_TIMING.staleMs;
    return { url, chainId: appParameters.chainId, height: syncInfo.latestBlockHeight, isStale };
  } catch (cause) {
    throw new GloamError('unavailable', explain(url, ConnectError.from(cause)), { cause });
  }
}

function explain(url: string, error: ConnectError): string {
  if (error.code === Code.DeadlineExceeded)
    return `The node at ${url} did not answer within ${TIMEOUT_MS / 1000} seconds.`;
  if (error.cause instanceof TypeError)
    return `Cannot reach a node at ${url}. Check the URL, and that the node is running.`;
  if (error.code === Code.Unavailable) return `The node at ${url} is unavailable (${error.rawMessage.slice(0, 200)}).`;
  return `${url} answers, but not as a Penumbra node does. Use the node's gRPC-web URL.`;
}
