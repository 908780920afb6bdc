// A gRPC-web call whose replies are not decoded. Each frame is a flag, a big-endian length in four bytes, and a
// message.
import { Code, ConnectError } from '@connectrpc/connect';
import type { NodeClient } from '../client.ts';
import { malformed, NodeError } from '../errors.ts';

const HEADER_SIZE = 5;
const TRAILER_FLAG = 0x80;
/** Mainnet's largest message, its genesis block, is about 9 MB. */
const MAX_MESSAGE_SIZE = 32 * 2 ** 20;

export type OnMessage = (bytes: Uint8Array, start: number, end: number) => void;

function requireOk(status: string | null | undefined): void {
  if (status && status !== '0') throw new ConnectError('', Number(status) in Code ? Number(status) : Code.Unknown);
}

function frameSize(bytes: Uint8Array, at: number): number {
  const length = ((bytes[at + 1]! << 24) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 8) | bytes[at + 4]!) >>> 0;
  if (length > MAX_MESSAGE_SIZE || bytes[at]! & ~TRAILER_FLAG) throw malformed('something that is not gRPC-web');
  return HEADER_SIZE + length;
}

/** How many bytes have arrived of a message that spans chunks. */
export interface DownloadProgress {
  received: number;
  total: number;
}

/** Returns a function that takes each chunk of a body in turn, and returns true once the trailer has arrived. */
export function createFrameReader(
  onMessage: OnMessage,
  onPart?: (part: DownloadProgress) => void,
): (chunk: Uint8Array) => boolean {
  // Buffers a frame that spans chunks. It is the size of a header until the length is known, and then of the frame.
  let partial: Uint8Array | undefined;
  let filled = 0;
  let ended = false;

  function deliver(bytes: Uint8Array, at: number, end: number): void {
    if (bytes[at] !== TRAILER_FLAG) return onMessage(bytes, at + HEADER_SIZE, end);
    ended = true;
    const trailer = new TextDecoder().decode(bytes.subarray(at + HEADER_SIZE, end));
    requireOk(/^grpc-status:\s*(\d+)/im.exec(trailer)?.[1]);
  }

  return chunk => {
    let at = 0;
    while (at < chunk.length && !ended) {
      const end = !partial && at + HEADER_SIZE <= chunk.length ? at + frameSize(chunk, at) : Infinity;
      if (end <= chunk.length) {
        deliver(chunk, at, end);
        at = end;
        continue;
      }
      partial ??= new Uint8Array(HEADER_SIZE);
      const piece = chunk.subarray(at, at + partial.length - filled);
      partial.set(piece, filled);
      filled += piece.length;
      at += piece.length;
      if (filled < partial.length) break;
      const size = frameSize(partial, 0);
      if (size > filled) {
        const whole = new Uint8Array(size);
        whole.set(partial);
        partial = whole;
      } else {
        deliver(partial, 0, size);
        partial = undefined;
        filled = 0;
      }
    }
    if (partial && partial.length > HEADER_SIZE) onPart?.({ received: filled, total: partial.length });
    return ended;
  };
}

export interface RawCall {
  service: { typeName: string };
  method: string;
  request: { toBinary(): Uint8Array };
  onMessage: OnMessage;
  onPart?: (part: DownloadProgress) => void;
  /** Whether the stream may be silent for any time, as when it waits for new blocks. */
  mayIdle?: boolean;
}

export interface CallContext {
  node: NodeClient;
  signal: AbortSignal;
  /** How long the node may stay silent after a request is sent, or between chunks unless the call has `mayIdle`. */
  stallMs: number;
}

/** Makes the call. For each chunk it passes the messages to `onMessage`, and then yields the chunk's size. */
export async function* callRaw({ node, signal, stallMs }: CallContext, call: RawCall): AsyncGenerator<number> {
  signal.throwIfAborted();
  const connection = new AbortController();
  const close = () => connection.abort();
  signal.addEventListener('abort', close);

  let timer: ReturnType<typeof setTimeout> | undefined;
  function resetStallTimer(expectsData: boolean): void {
    clearTimeout(timer);
    if (expectsData && !call.mayIdle) timer = setTimeout(close, stallMs);
  }
  const broke = (cause?: unknown) => new NodeError('unreachable', 'The connection to the node broke.', { cause });
  function rethrowAsNodeError(cause: unknown): never {
    signal.throwIfAborted();
    if (connection.signal.aborted) throw new NodeError('silent', 'The node stopped sending.', { cause });
    throw cause instanceof NodeError ? cause : broke(cause);
  }

  try {
    const message = call.request.toBinary();
    const body = new Uint8Array(HEADER_SIZE + message.length);
    new DataView(body.buffer).setUint32(1, message.length);
    body.set(message, HEADER_SIZE);
    const headers = { 'content-type': 'application/grpc-web+proto', 'x-grpc-web': '1' };
    const response = await node
      .send(
        `${node.url.replace(/\/$/, '')}/${call.service.typeName}/${call.method}`,
        { method: 'POST', headers, body, signal: connection.signal },
        { priority: node.priority, onSent: resetStallTimer },
      )
      .catch(rethrowAsNodeError);
    requireOk(response.headers.get('grpc-status'));

    const reader = response.body?.getReader();
    const readFrames = createFrameReader(call.onMessage, call.onPart);
    let ended = response.headers.has('grpc-status');
    while (!ended) {
      resetStallTimer(true);
      const chunk = (await reader?.read().catch(rethrowAsNodeError))?.value;
      resetStallTimer(false);
      if (!chunk) throw broke();
      ended = readFrames(chunk);
      yield chunk.length;
    }
  } finally {
    resetStallTimer(false);
    signal.removeEventListener('abort', close);
    close();
  }
}
