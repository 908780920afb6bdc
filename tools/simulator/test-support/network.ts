// gRPC-web with no sockets. `fetch` reaches the simulated nodes, and nothing else.
import { Code, ConnectError } from '@connectrpc/connect';
import { encodeEnvelope } from '@connectrpc/connect/protocol';
import { currentThread, never, outside } from './threads.ts';

const HEADER_BYTES = 5;
const TRAILER_FLAG = 0x80;

const trailer = (code, message = '') =>
  encodeEnvelope(TRAILER_FLAG, Buffer.from(`grpc-status: ${code}\r\ngrpc-message: ${encodeURIComponent(message)}\r\n`));

const broken = () => new TypeError('fetch failed');

/** A node throws this to break the connection. */
export class Hangup extends Error {}

/** As much of a response's body as the wallet's clients use. Node's own streams would take a third of the time. */
function createBody(thread) {
  const chunks = [];
  let end;
  let wake = () => {};
  const tell = () => thread.post(() => wake());
  const reader = {
    async read() {
      while (chunks.length === 0 && !end) await new Promise(resolve => (wake = resolve));
      if (chunks.length > 0) return { done: false, value: new Uint8Array(Buffer.concat(chunks.splice(0))) };
      if (end.error) throw end.error;
      return { done: true };
    },
    cancel: async () => {},
    releaseLock() {},
  };
  return {
    getReader: () => reader,
    cancel: reader.cancel,
    write: chunk => {
      chunks.push(chunk);
      return tell();
    },
    end: error => {
      end ??= { error };
      return tell();
    },
  };
}

/** `nodes` has each node by its origin. A node's `answer` yields the bytes of each reply. */
export function connectNodes(nodes) {
  globalThis.fetch = (url, { body: sent, signal }) => {
    const thread = currentThread();
    if (!thread.survives()) return never();
    const { origin, pathname } = new URL(url);
    const node = nodes.get(origin);
    if (!node) throw new Error(`The wallet called ${origin}, which is not one of its nodes.`);
    if (signal?.aborted) return Promise.reject(signal.reason);

    return new Promise((resolve, reject) => {
      const body = createBody(thread);
      const headers = new Headers({ 'content-type': 'application/grpc-web+proto' });
      let isOpen = true;
      function close(error) {
        isOpen = false;
        signal?.removeEventListener('abort', onAbort);
        node.connections.delete(hangUp);
        body.end(error);
        if (error) thread.post(() => reject(error));
      }
      const hangUp = () => close(broken());
      const onAbort = () => close(signal.reason);
      function send(frame) {
        thread.post(() => resolve({ status: 200, headers, body }));
        body.write(frame);
      }
      signal?.addEventListener('abort', onAbort);
      node.connections.add(hangUp);

      outside.post(async () => {
        try {
          const onOpen = () => thread.post(() => resolve({ status: 200, headers, body }));
          for await (const reply of node.answer(pathname, sent.subarray(HEADER_BYTES), onOpen)) {
            if (!isOpen || thread.isDead) return;
            send(encodeEnvelope(0, reply));
          }
          send(trailer(0));
          close();
        } catch (error) {
          if (error instanceof Hangup) return hangUp();
          if (!(error instanceof ConnectError)) throw error;
          send(trailer(error.code ?? Code.Unknown, error.rawMessage));
          close();
        }
      });
      thread.survives();
    });
  };
}
