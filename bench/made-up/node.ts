// Serves a made-up chain on loopback. A range of blocks is one write of bytes that are ready, so it takes little CPU.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { Timestamp } from '@bufbuild/protobuf';
import { Code } from '@connectrpc/connect';
import { type NetworkConditions, underConditions } from '@gloam/devnet';
import {
  AppParametersResponse,
  TransactionsByHeightRequest,
} from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import { CompactBlockRangeRequest } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import {
  AnchorByHeightRequest,
  AnchorByHeightResponse,
  TimestampByHeightRequest,
  TimestampByHeightResponse,
} from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { GetStatusResponse } from '@penumbra-zone/protobuf/penumbra/util/tendermint_proxy/v1/tendermint_proxy_pb';
import { type Chain, frameOf } from './chain.ts';

const HEADER_SIZE = 5;
const trailer = (code: number) => frameOf(Buffer.from(`grpc-status:${code}\r\n`), 0x80);

/** Where each height's frame starts, and then where the last one ends. */
function offsetsOf(frames: Uint8Array, blocks: number): Uint32Array {
  const view = new DataView(frames.buffer, frames.byteOffset);
  const offsets = new Uint32Array(blocks + 1);
  for (let height = 0; height < blocks; height++) {
    offsets[height + 1] = offsets[height]! + HEADER_SIZE + view.getUint32(offsets[height]! + 1);
  }
  return offsets;
}

export async function serveChain(
  chain: Chain,
  blocks: number,
  chainId: string,
  line: NetworkConditions = {},
): Promise<{ url: string; blockBytes(): number; stop(): void }> {
  let blockBytes = 0;
  const offsets = offsetsOf(chain.frames, blocks);
  const unary: Record<string, (request: Uint8Array) => Uint8Array> = {
    GetStatus: () =>
      new GetStatusResponse({
        syncInfo: { latestBlockHeight: BigInt(blocks - 1), latestBlockTime: Timestamp.now() },
      }).toBinary(),
    AppParameters: () => new AppParametersResponse({ appParameters: { chainId } }).toBinary(),
    AnchorByHeight(request) {
      const inner = chain.anchors.get(Number(AnchorByHeightRequest.fromBinary(request).height));
      return new AnchorByHeightResponse({ anchor: inner && { inner } }).toBinary();
    },
    TimestampByHeight(request) {
      const seconds = 1_750_000_000n + 5n * TimestampByHeightRequest.fromBinary(request).height;
      return new TimestampByHeightResponse({ timestamp: { seconds } }).toBinary();
    },
    TransactionsByHeight: request =>
      chain.transactions.get(Number(TransactionsByHeightRequest.fromBinary(request).blockHeight)) ?? new Uint8Array(),
  };

  async function answer(incoming: IncomingMessage, response: ServerResponse): Promise<unknown> {
    for (const name of ['allow-origin', 'allow-headers', 'expose-headers'])
      response.setHeader(`access-control-${name}`, '*');
    if (incoming.method !== 'POST') return response.setHeader('access-control-max-age', 3600).end();
    response.setHeader('content-type', 'application/grpc-web+proto');
    const method = incoming.url!.split('/').at(-1)!;
    const request = (await buffer(incoming)).subarray(HEADER_SIZE);
    if (method !== 'CompactBlockRange') {
      const reply = unary[method]?.(request);
      return response.end(reply ? Buffer.concat([frameOf(reply), trailer(0)]) : trailer(Code.Unimplemented));
    }
    const { startHeight, endHeight, keepAlive } = CompactBlockRangeRequest.fromBinary(request);
    const end = Math.min(blocks, endHeight ? Number(endHeight) + 1 : blocks);
    const frames = chain.frames.subarray(offsets[Math.min(end, Number(startHeight))], offsets[end]);
    blockBytes += frames.length;
    response.write(frames);
    return keepAlive || response.end(trailer(0));
  }

  const server = createServer(
    underConditions(
      (incoming, response) => void answer(incoming, response).catch(() => response.destroy()),
      () => line,
    ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    blockBytes: () => blockBytes,
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}
