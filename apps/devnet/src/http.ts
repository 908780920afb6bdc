// The devnet's HTTP handler: gRPC-web as the real node serves it, plus POST /faucet and GET /history.
import { Code, createContextValues } from '@connectrpc/connect';
import { connectNodeAdapter } from '@connectrpc/connect-node';
import { GloamError } from '@gloam/protocol';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { historyLines } from './audit/history.ts';
import { readFaucetRequest } from './faucet.ts';
import { injectCallFault } from './faulty-http.ts';
import type { StateFilter } from './lies.ts';
import { messageOf } from './message-of.ts';
import type { Node } from './node.ts';
import { DROP_CONNECTION } from './rpc/drop-connection.ts';
import { addRoutes } from './rpc/routes.ts';

const MAX_FAUCET_BYTES = 4096;
/** The real node's limit on a request. */
const MAX_RPC_BYTES = 4 * 1024 * 1024;
const FRAME_HEADER_BYTES = 5;

/** The real node panics in these methods, which drops the connection. */
const PANICKING_METHODS = /\/(AssetMetadataByIds|AuctionStateByIds)$/;

function reply(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(`${JSON.stringify(body)}\n`);
}

function refuseCall(response: ServerResponse, code: Code, message: string): void {
  response.setHeader('content-type', 'application/grpc-web+proto');
  response.setHeader('grpc-status', code);
  response.setHeader('grpc-message', encodeURIComponent(message));
  response.end();
}

async function readBody(request: IncomingMessage): Promise<string> {
  let body = Buffer.alloc(0);
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    body = Buffer.concat([body, chunk as Buffer]);
    if (body.length > MAX_FAUCET_BYTES) {
      throw new GloamError('invalid_argument', `The body is over the limit of ${MAX_FAUCET_BYTES} bytes.`);
    }
  }
  return new TextDecoder().decode(body);
}

async function serveFaucet(node: Node, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const disconnected = new AbortController();
  response.on('close', () => disconnected.abort());
  try {
    const note = readFaucetRequest(node.chain.state, await readBody(request));
    const height = await node.mint(note, disconnected.signal);
    reply(response, 200, { height: String(height), amount: String(note.amount), denom: note.denom });
  } catch (error) {
    request.resume();
    reply(response, error instanceof GloamError ? 400 : 500, { error: messageOf(error) });
  }
}

async function* pacedHistory({ chain }: Node): AsyncGenerator<string> {
  // Yield to the event loop between lines, so that blocks are still produced while a long history is being proved.
  for (const line of historyLines(chain.blocks.slice())) yield await nextTurn(line);
}

function serveHistory(node: Node, response: ServerResponse): void {
  response.writeHead(200, { 'content-type': 'application/x-ndjson' });
  // The status is already 200, so a failure can only be reported by breaking the connection.
  pipeline(pacedHistory(node), response).catch(() => response.destroy());
}

export function createListener(node: Node, filter: StateFilter): RequestListener {
  const rpc = connectNodeAdapter({
    routes: router => addRoutes(router, node, filter),
    // A real node speaks neither Connect nor compression, so a client that needs one should fail here too.
    connect: false,
    grpc: false,
    acceptCompression: [],
    contextValues: request => createContextValues().set(DROP_CONNECTION, () => request.socket.destroy()),
    readMaxBytes: MAX_RPC_BYTES,
    fallback: (request, response) =>
      refuseCall(response as ServerResponse, Code.Unimplemented, `the devnet does not serve ${request.url}`),
  });

  return (request, response) => {
    for (const name of ['allow-origin', 'allow-headers', 'allow-methods', 'expose-headers']) {
      response.setHeader(`access-control-${name}`, '*');
    }
    const path = (request.url ?? '').replace(/\/?(\?.*)?$/, '');
    const size = Number(request.headers['content-length'] ?? 0) - FRAME_HEADER_BYTES;
    if (request.method === 'OPTIONS') {
      response.end();
    } else if (request.method === 'POST' && path === '/faucet') {
      void serveFaucet(node, request, response);
    } else if (request.method === 'GET' && path === '/history') {
      serveHistory(node, response);
    } else if (!request.headers['content-type']?.startsWith('application/grpc-web')) {
      reply(response, 404, { error: 'This is a Penumbra devnet. It serves gRPC-web, POST /faucet and GET /history.' });
    } else if (PANICKING_METHODS.test(path)) {
      request.destroy();
    } else if (size > MAX_RPC_BYTES) {
      const limit = `found ${size} bytes, the limit is: ${MAX_RPC_BYTES} bytes`;
      refuseCall(response, Code.OutOfRange, `Error, decoded message length too large: ${limit}`);
    } else {
      const method = path.slice(path.lastIndexOf('/') + 1);
      const isIntercepted = injectCallFault(node.faults, method, request, response);
      if (!isIntercepted) rpc(request, response);
    }
  };
}
