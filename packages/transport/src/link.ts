import type { JsonValue } from '@bufbuild/protobuf';
import {
  ChannelError,
  channelError,
  STREAM_WINDOW,
  typeNameOf,
  type ClientFrame,
  type HeaderJson,
  type Request,
  type ServerFrame,
} from './frames.ts';
import { listenAndAnswerPings, postIfOpen, type Port } from './port.ts';

/** A stream's trailer is filled in when it ends. */
export type Reply = { header: HeaderJson; trailer: HeaderJson } & (
  { message: JsonValue } | { stream: ReadableStream<JsonValue> }
);

/**
 * Makes JSON calls over a port that is reopened as needed. Every failure is a `ChannelError`, or the signal's reason.
 */
export interface Link {
  call(request: Request, signal: AbortSignal): Promise<Reply>;
  /** Fails every open call and drops the port. The next call opens another. */
  reset(reason: ChannelError): void;
}

export interface LinkOptions {
  /** Called when the server closes the channel on purpose. */
  onClosed?: (reason: ChannelError) => void;
  /** The types of request that do no harm if they are served twice. If their stream had begun, it begins again. */
  repeatable?: readonly string[];
}

/** The waits before a repeatable call is sent again, one for each time that it loses its port. */
const REPEAT_DELAYS_MS = [50, 200, 500, 1000, 1000, 2000, 2000, 4000];

interface Call {
  receive(frame: ServerFrame): void;
  /** The port is gone. */
  lose(): void;
  /** Fails at once, ahead of any chunks that are still unread. */
  abort(reason: Error): void;
}

const lostConnection = () =>
  channelError('unavailable', 'The connection was lost before the call ended. It may or may not have taken effect.');

/**
 * The port opens with the first call, and again with the first call after it was lost, so an idle link lets the server
 * sleep. A call is sent once only, unless it is `repeatable`.
 */
export const createLink = (openPort: () => Port, { onClosed, repeatable = [] }: LinkOptions = {}): Link => {
  const calls = new Map<string, Call>();
  let current: Port | undefined;
  let lastId = 0;

  const drop = (tell: (call: Call) => void) => {
    const port = current;
    current = undefined;
    [...calls.values()].forEach(tell);
    try {
      port?.disconnect();
    } catch {
      // A port of an extension that was reloaded throws even on `disconnect`, and is closed already.
    }
  };

  const reset = (reason: ChannelError) => drop(call => call.abort(reason));
  const lose = () => drop(call => call.lose());

  const connect = () => {
    const port = openPort();
    listenAndAnswerPings(port, message => {
      if (port !== current) return;
      const frame = message as ServerFrame;
      if (frame.requestId !== undefined) return calls.get(frame.requestId)?.receive(frame);
      if (!('error' in frame)) return;
      const reason = new ChannelError(frame.error, frame.metadata);
      reset(reason);
      onClosed?.(reason);
    });
    port.onDisconnect.addListener(() => {
      if (port === current) lose();
    });
    return port;
  };

  const call = (request: Request, signal: AbortSignal) =>
    new Promise<Reply>((resolve, reject) => {
      signal.throwIfAborted();
      lastId++;
      const requestId = String(lastId);
      const post = (frame: ClientFrame) => {
        if (current) postIfOpen(current, frame);
      };
      // Frames wait here, not in the stream's own queue, which would drop the chunks that precede an error.
      const unread: ServerFrame[] = [];
      const trailer: HeaderJson = {};
      let output: ReadableStreamDefaultController<JsonValue> | undefined;
      let onFrame: (() => void) | undefined;
      let consumed = 0;
      const delays = repeatable.includes(typeNameOf(request.message)) ? [...REPEAT_DELAYS_MS] : [];
      let repeating: ReturnType<typeof setTimeout> | undefined;

      const cancel = (reason: Error) => {
        if (calls.has(requestId)) post({ requestId, abort: true });
        abort(reason);
      };
      const onSignal = () => cancel(signal.reason as Error);
      const forget = () => {
        calls.delete(requestId);
        clearTimeout(repeating);
        signal.removeEventListener('abort', onSignal);
      };
      const abort = (reason: Error) => {
        forget();
        reject(reason);
        output?.error(reason);
      };

      const pull = async (controller: ReadableStreamDefaultController<JsonValue>) => {
        if (unread.length === 0) {
          await new Promise<void>(arrived => {
            onFrame = arrived;
          });
        }
        const frame = unread.shift();
        if (frame && 'chunk' in frame) {
          controller.enqueue(frame.chunk);
          consumed++;
          if (consumed % (STREAM_WINDOW / 2) === 0) post({ requestId, more: STREAM_WINDOW / 2 });
        } else if (frame && 'done' in frame) {
          forget();
          Object.assign(trailer, frame.trailer);
          controller.close();
        } else if (frame && 'error' in frame) {
          abort(new ChannelError(frame.error, frame.metadata));
        }
      };

      const receive = (frame: ServerFrame) => {
        if ('message' in frame) {
          forget();
          return resolve({ message: frame.message, header: frame.header, trailer: frame.trailer });
        }
        if (!output) {
          if ('error' in frame) return abort(new ChannelError(frame.error, frame.metadata));
          const start = (controller: ReadableStreamDefaultController<JsonValue>) => {
            output = controller;
          };
          const stream = new ReadableStream<JsonValue>({ start, pull, cancel }, { highWaterMark: 0 });
          resolve({ stream, header: frame.header ?? {}, trailer });
        }
        // A stream that has arrived in full no longer depends on the port.
        if (!('chunk' in frame)) calls.delete(requestId);
        unread.push(frame);
        onFrame?.();
      };

      const send = () => {
        try {
          current ??= connect();
          current.postMessage({ requestId, ...request } satisfies ClientFrame);
        } catch (error) {
          if (error instanceof ChannelError) reset(error);
          else lose();
        }
      };
      const onLost = () => {
        clearTimeout(repeating);
        if (delays.length) repeating = setTimeout(send, delays.shift());
        else abort(lostConnection());
      };

      calls.set(requestId, { receive, abort, lose: onLost });
      signal.addEventListener('abort', onSignal);
      send();
    });

  return { call, reset };
};
