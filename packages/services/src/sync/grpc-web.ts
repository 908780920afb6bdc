// A gRPC-web call whose replies stay bytes. Each frame is a flag, a big-endian length in four bytes, and a message.
import { Code, ConnectError } from '@connectrpc/connect';
import type { Context } from './context.ts';
import { badBlocks, httpFailure, unreachable } from './failure.ts';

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
  if (length > MAX_MESSAGE_SIZE || bytes[at]! & ~TRAILER_FLAG) throw badBlocks('something that is not gRPC-web');
  return HEADER_SIZE + length;
}

/** Gives a function that takes each chunk of a body in turn, and says whether the trailer has come. */
export function createFrameReader(onMessage: OnMessage): (chunk: Uint8Array) => boolean {
  // A frame that spans chunks: first its header alone, then all of it.
  let partial: Uint8Array | undefined;
  let filled = 0;
  let ended = false;

  function deliver(bytes: Uint8Array, at: number, end: number): void {
    if (bytes[at] !== TRAILER_FLAG) return onMessage(bytes, at + HEADER_SIZE, end);
    ended = true;
    requireOk(/^grpc-status:\s*(\d+)/im.exec(new TextDecoder().decode(bytes.subarray(at + HEADER_SIZE, end)))?.[1]);
  }

  return chunk => {
    for (let at = 0; at < chunk.length && !ended;) {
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
        [partial, filled] = [undefined, 0];
      }
    }
    return ended;
  };
}

export interface RawCall {
  service: { typeName: string };
  method: string;
  request: { toBinary(): Uint8Array };
  onMessage: OnMessage;
  /** Whether the stream may rightly stay silent, as one that waits for new blocks does. */
  mayIdle?: boolean;
}

/** Makes the call. It hands over the messages of each chunk, and then yields the chunk's size. */
export async function* callRaw({ node, signal, timing }: Context, call: RawCall): AsyncGenerator<number> {
  signal.throwIfAborted();
  const connection = new AbortController();
  const close = () => connection.abort();
  signal.addEventListener('abort', close);

  async function unlessStalled<T>(step: Promise<T>): Promise<T> {
    const timer = call.mayIdle ? undefined : setTimeout(close, timing.stallMs);
    try {
      return await step;
    } catch (cause) {
      throw unreachable(
        connection.signal.aborted ? 'The node stopped sending.' : 'The connection to the node broke.',
        cause,
      );
    } finally {
      clearTimeout(timer);
    }
  }

  try {
    const message = call.request.toBinary();
    const body = new Uint8Array(HEADER_SIZE + message.length);
    new DataView(body.buffer).setUint32(1, message.length);
    body.set(message, HEADER_SIZE);
    const response = await unlessStalled(
      node.fetch(`${node.url.replace(/\/$/, '')}/${call.service.typeName}/${call.method}`, {
        method: 'POST',
        headers: { 'content-type': 'application/grpc-web+proto', 'x-grpc-web': '1' },
        body,
        // Otherwise Chromium reads the whole body into memory, however slowly it is consumed.
        cache: 'no-store',
        signal: connection.signal,
      }),
    );
    if (!response.ok || !response.body) throw httpFailure(response.status);
    requireOk(response.headers.get('grpc-status'));

    const reader = response.body.getReader();
    const readFrames = createFrameReader(call.onMessage);
    for (let ended = response.headers.has('grpc-status'); !ended;) {
      const { value: chunk } = await unlessStalled(reader.read());
      if (!chunk) throw unreachable('The connection to the node broke.');
      ended = readFrames(chunk);
      yield chunk.length;
    }
  } finally {
    signal.removeEventListener('abort', close);
    close();
  }
}
