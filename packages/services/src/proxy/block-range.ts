import { nodeError } from '@gloam/node';
import type {
  CompactBlockRangeRequest,
  CompactBlockRangeResponse,
} from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import type { WalletCall } from '../state/call.ts';

/** How long a site may leave a block unread before the request to the node is closed. */
const PAUSE_MS = 2000;

/**
 * Passes a stream of blocks on to a site. Left open and unread, it would use up the window of the HTTP/2 connection that
 * sync shares. So it is closed while the site pauses, and asked for again from the next block.
 */
export async function* compactBlockRange(
  request: CompactBlockRangeRequest,
  { wallet: { node }, signal }: WalletCall,
): AsyncGenerator<CompactBlockRangeResponse> {
  let { startHeight } = request;
  for (;;) {
    const paused = new AbortController();
    try {
      const options = { signal: AbortSignal.any([signal, paused.signal]) };
      for await (const reply of node.compactBlock.compactBlockRange({ ...request, startHeight }, options)) {
        startHeight = (reply.compactBlock?.height ?? startHeight) + 1n;
        const timer = setTimeout(() => paused.abort(), PAUSE_MS);
        try {
          yield reply;
        } finally {
          clearTimeout(timer);
        }
      }
      return;
    } catch (error) {
      if (signal.aborted || !paused.signal.aborted) throw nodeError(error, node.url);
      if (request.endHeight > 0n && startHeight > request.endHeight) return;
    } finally {
      paused.abort();
    }
  }
}
