import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { BinaryWriter, WireType } from '@bufbuild/protobuf';
import { CompactBlockService } from '@penumbra-zone/protobuf';
import { CompactBlock } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { expect, it, onTestFinished, vi } from 'vitest';
import { frame, trailer } from '../../../../test-support/grpc-web.ts';
import { createNodeClient } from '../client.ts';
import { streamBlocks } from './stream.ts';

const { I } = CompactBlockService.methods.compactBlockRange;
const LAST = 40;
/** Each block is a little over 1 MiB. */
const BALLAST = new CompactBlock({ nullifiers: Array(29_200).fill({ inner: new Uint8Array(32) }) }).toBinary();

it('leaves no response unread while its reader is paused, holds a bounded amount, and then gives every block', async () => {
  const starts = [];
  let open = 0;
  const server = createServer(async (request, response) => {
    const { startHeight } = I.fromBinary((await buffer(request)).subarray(5));
    starts.push(Number(startHeight));
    open++;
    response.on('close', () => open--);
    for (let height = startHeight; height <= LAST; height++) {
      // Two encodings in a row are read as one message, merged.
      const block = Buffer.concat([new CompactBlock({ height }).toBinary(), BALLAST]);
      response.write(frame(0, new BinaryWriter().tag(1, WireType.LengthDelimited).bytes(block).finish()));
    }
    response.end(trailer());
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());

  const node = createNodeClient(`http://127.0.0.1:${server.address().port}`);
  const stream = streamBlocks(
    { node, signal: new AbortController().signal, stallMs: 60_000 },
    { first: 1, last: LAST },
  );
  // Under HTTP/2 an open response that nobody reads would use up the window of the whole connection.
  await vi.waitUntil(() => starts.length > 0 && open === 0, 60_000);
  expect(starts).toEqual([1]);

  const heights = [];
  for await (const { blocks } of stream) heights.push(...blocks.map(({ height }) => height));
  expect(heights).toEqual(Array.from({ length: LAST }, (_, at) => at + 1));
  expect(starts).toEqual([1, 17, 33]);
});
