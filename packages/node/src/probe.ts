import { Code, ConnectError } from '@connectrpc/connect';
import { GloamError, sleep } from '@gloam/protocol';
import { type NodeClient, READ_TIMEOUT_MS } from './client.ts';
import { troubleOf } from './errors.ts';
import { createTipJudge, fetchTip } from './tip.ts';

const POLL_MS = 1000;

export interface ProbedNode {
  chainId: string;
  height: bigint;
  /** Whether it is still catching up, or makes no blocks. */
  isStale: boolean;
  /** How long it took to answer. */
  milliseconds: number;
}

function explain(url: string, error: unknown): string {
  const { trouble, message } = troubleOf(error) ?? {};
  if (trouble === 'silent') return `The node at ${url} did not answer within ${READ_TIMEOUT_MS / 1000} seconds.`;
  const { code, rawMessage, cause } = ConnectError.from(error);
  // A web page in place of a gRPC reply also counts as `unreachable`, but has no network error as its cause.
  if (trouble === 'unreachable' && cause instanceof Error) {
    return `Cannot reach a node at ${url}. Check the URL, and that the node is running.`;
  }
  const isNamed = trouble === 'refused' || trouble === 'limited' || (trouble === 'gateway' && /HTTP 5/.test(message!));
  if (isNamed) return message!.replace('The node', `The node at ${url}`);
  if (code === Code.Unavailable) return `The node at ${url} is unavailable (${rawMessage.slice(0, 200)}).`;
  return `${url} answers, but not as a Penumbra node does. Use the node's gRPC-web URL.`;
}

/** Asks a node that the user named which chain it serves. Its errors name the URL, so they are not for sites. */
export async function probeNode(node: NodeClient, now = (): number => Date.now()): Promise<ProbedNode> {
  const options = { timeoutMs: READ_TIMEOUT_MS };
  const judge = createTipJudge(now);
  try {
    const began = performance.now();
    const [{ appParameters }, first] = await Promise.all([
      node.app.appParameters({}, options),
      fetchTip(node, options),
    ]);
    const milliseconds = Math.round(performance.now() - began);
    if (!appParameters?.chainId) throw new Error('It names no chain.');
    let tip = first;
    let { freshness } = judge(tip);
    while (freshness === 'unsure') {
      await sleep(POLL_MS);
      tip = await fetchTip(node, options);
      freshness = judge(tip).freshness;
    }
    return { chainId: appParameters.chainId, height: BigInt(tip.height), isStale: freshness !== 'fresh', milliseconds };
  } catch (cause) {
    throw new GloamError('unavailable', explain(node.url, cause), { cause });
  }
}
