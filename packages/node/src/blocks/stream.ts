// Streams compact blocks in order, over as many requests as it takes.
//
// A response is always read as fast as it comes. Under HTTP/2, bytes that wait unread count against a window that the
// whole connection shares, 15 MB in Chromium, so two paused streams would starve every other request. What bounds
// memory instead is that a request is dropped after `REQUEST_BYTES`, and the next is made once its blocks are taken.
import { createNotifier } from '@gloam/protocol';
import { CompactBlockService } from '@penumbra-zone/protobuf';
import { CompactBlockRangeRequest } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { malformed, NodeError } from '../errors.ts';
import { type Block, readBlock } from './compact-block.ts';
import { type DownloadProgress, callRaw, type CallContext } from './grpc-web.ts';

/** The blocks that follow the previous segment's, up to the height `last`. Empty ones are left out. */
export interface Segment {
  last: number;
  blocks: Block[];
}

export interface Range {
  first: number;
  /** With `Infinity` the stream follows the chain, and yields each block as soon as it arrives. */
  last: number;
  /** Called with the download progress of a block that spans chunks. */
  onPart?: (height: number, part: DownloadProgress) => void;
}

/** A request ended in the middle of its first block, so the same request may never get any further. */
export class StreamCutShort extends NodeError {
  constructor(
    readonly part: DownloadProgress & { height: number; ms: number },
    cause: NodeError,
  ) {
    super(cause.trouble, cause.message, { cause });
  }
}

/** A segment is ended when it holds this much of the stream, or has been growing for this long. */
const SEGMENT_BYTES = 512 * 1024;
const SEGMENT_MS = 500;
const REQUEST_BYTES = 16 * 2 ** 20;
const MAX_REPEATS = 1000;
/** A request that breaks after this long has hit a proxy's time limit, and is resumed without an error. */
const ROUTINE_BREAK_MS = 2000;

type Sized = Segment & { size: number };

/**
 * Makes one request, and returns the height for the next to start from. Even if it throws, valid blocks are delivered.
 */
async function fetchFrom(
  context: CallContext,
  first: number,
  range: Range,
  onSegment: (segment: Sized) => void,
): Promise<number> {
  const { last } = range;
  const follows = last === Infinity;
  const began = performance.now();
  let segment = { first, blocks: [] as Block[], size: 0, since: began };
  let next = first;
  let repeats = 0;
  let received = 0;
  let part: DownloadProgress | undefined;
  // This depends only on the blocks, not on how they were split into chunks, so every wallet stops at the same block.
  const isDone = (): boolean => next > last || received >= REQUEST_BYTES;

  function flushSegment(): void {
    if (next > segment.first) onSegment({ last: next - 1, blocks: segment.blocks, size: segment.size });
    segment = { first: next, blocks: [], size: 0, since: performance.now() };
  }

  function onMessage(bytes: Uint8Array, start: number, end: number): void {
    if (isDone()) return;
    const block = readBlock(bytes, start, end);
    const height = typeof block === 'number' ? block : block.height;
    if (height < next && repeats < MAX_REPEATS) {
      repeats++;
      return;
    }
    if (height !== next) throw malformed(`blocks out of order where block ${next} belongs`);
    next++;
    repeats = 0;
    received += end - start;
    segment.size += end - start;
    if (typeof block === 'number') return;
    segment.blocks.push(block);
    if (block.epochRoot || segment.size >= SEGMENT_BYTES) flushSegment();
  }

  const request = new CompactBlockRangeRequest({
    startHeight: BigInt(first),
    ...(follows ? { keepAlive: true } : { endHeight: BigInt(last) }),
  });
  function onPart(progress: DownloadProgress): void {
    if (!range.onPart) return;
    part = progress;
    range.onPart(next, progress);
  }
  const call = { service: CompactBlockService, method: 'CompactBlockRange', request, onMessage, mayIdle: follows };
  try {
    for await (const _size of callRaw(context, { ...call, onPart })) {
      if (isDone()) return next;
      if (follows || performance.now() - segment.since >= SEGMENT_MS) flushSegment();
    }
    throw new NodeError('unreachable', 'The node ended its stream of blocks early.');
  } catch (error) {
    if (!(error instanceof NodeError) || error.trouble !== 'unreachable') throw error;
    const ms = performance.now() - began;
    if (next === first && part) throw new StreamCutShort({ ...part, height: first, ms }, error);
    if (ms < ROUTINE_BREAK_MS || (next === first && !follows)) throw error;
    // Proxies routinely end long streams, and no block is lost: the next request starts where this one stopped.
    return next;
  } finally {
    flushSegment();
  }
}

/**
 * Yields the blocks of a range, each once and in order. An error is thrown only after the valid blocks before it. A
 * segment never runs past the end of an epoch. Fetching starts at once, and stops when the context's signal aborts.
 */
export function streamBlocks(context: CallContext, range: Range): AsyncGenerator<Segment> {
  const ready: Sized[] = [];
  const changed = createNotifier();
  let bufferedBytes = 0;
  let end: { error?: unknown } | undefined;

  function onSegment(segment: Sized): void {
    ready.push(segment);
    bufferedBytes += segment.size;
    changed.notify();
  }

  async function fetchAll(): Promise<void> {
    try {
      let next = range.first;
      while (next <= range.last) {
        while (bufferedBytes > REQUEST_BYTES / 4) await changed.next();
        next = await fetchFrom({ ...context, node: context.node.at('blocks') }, next, range, onSegment);
      }
      end = {};
    } catch (error) {
      // The generator throws it once the segments before it have been read.
      end = { error };
    }
    changed.notify();
  }
  void fetchAll();

  return (async function* () {
    while (ready.length > 0 || !end) {
      const segment = ready.shift();
      if (segment) {
        bufferedBytes -= segment.size;
        changed.notify();
        yield segment;
      } else await changed.next();
    }
    if ('error' in end) throw end.error;
  })();
}
