import { CompactBlockService } from '@penumbra-zone/protobuf';
import { CompactBlockRangeRequest } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { type Block, readBlock } from './compact-block.ts';
import type { Context } from './context.ts';
import { badBlocks, unreachable } from './failure.ts';
import { callRaw } from './grpc-web.ts';

/** The blocks that follow the previous segment's, up to the height `last`. Empty ones are left out. */
export interface Segment {
  last: number;
  blocks: Block[];
}

/** A segment is cut when it holds this much of the stream, or has been growing for this long. */
const SEGMENT_BYTES = 512 * 1024;
const SEGMENT_MS = 500;
const MAX_REPEATS = 1000;

/**
 * The blocks from `first` to `last`, each once and in order, or an error after all that came right. With `last` infinite
 * it follows the chain, and holds no block back. A segment never runs past the end of an epoch.
 */
export async function* streamBlocks(context: Context, first: number, last: number): AsyncGenerator<Segment> {
  const follows = last === Infinity;
  const ready: Segment[] = [];
  let growing = { first, blocks: [] as Block[], size: 0, since: performance.now() };
  let next = first;
  let repeats = 0;

  function cut(): void {
    if (next > growing.first) ready.push({ last: next - 1, blocks: growing.blocks });
    growing = { first: next, blocks: [], size: 0, since: performance.now() };
  }

  function onMessage(bytes: Uint8Array, start: number, end: number): void {
    if (next > last) return;
    const block = readBlock(bytes, start, end);
    const height = typeof block === 'number' ? block : block.height;
    if (height < next && ++repeats <= MAX_REPEATS) return;
    if (height !== next) throw badBlocks(`blocks out of order where block ${next} belongs`);
    next++;
    repeats = 0;
    if (typeof block === 'number') return;
    growing.blocks.push(block);
    if (block.epochRoot) cut();
  }

  const request = new CompactBlockRangeRequest({
    startHeight: BigInt(first),
    ...(follows ? { keepAlive: true } : { endHeight: BigInt(last) }),
  });
  const call = { service: CompactBlockService, method: 'CompactBlockRange', request, onMessage, mayIdle: follows };
  try {
    for await (const size of callRaw(context, call)) {
      growing.size += size;
      if (next > last) break;
      if (follows || growing.size >= SEGMENT_BYTES || performance.now() - growing.since >= SEGMENT_MS) cut();
      yield* ready.splice(0);
    }
    if (next <= last) throw unreachable('The node ended its stream of blocks early.');
  } finally {
    cut();
    yield* ready;
  }
}
