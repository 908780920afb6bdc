import { MethodKind, type IMessageTypeRegistry, type MethodInfo, type ServiceType } from '@bufbuild/protobuf';
import { Code, ConnectError, type Transport } from '@connectrpc/connect';
import { createAsyncIterable } from '@connectrpc/connect/protocol';
import { errorToJson } from '@connectrpc/connect/protocol-connect';
import {
  ChannelError,
  isRecord,
  STREAM_WINDOW,
  typeNameOf,
  type ErrorJson,
  type HeaderJson,
  type ServerFrame,
} from './frames.ts';
import { packJson, unpackJson } from './json.ts';
import { createQuota, parseRequest, type Quota } from './limits.ts';
import { startPinging, postIfOpen, type Port } from './port.ts';

export interface ServerOptions {
  /** Answers the calls. The headers that it is given come from the caller, and must not be trusted. */
  transport: Transport;
  services: readonly ServiceType[];
  /** Resolves the `Any` fields inside messages. */
  registry: IMessageTypeRegistry;
  quota?: Quota;
}

export interface ChannelServer {
  /** Cancels every open call, tells the client why, and disconnects. */
  close(reason: ConnectError): void;
}

interface Call {
  controller: AbortController;
  /** Chunks that may be sent before the reader grants more. */
  credit: number;
  onCredit?: () => void;
}

/** transport-dom's name for how long its client will wait for the first reply. */
const TIMEOUT_HEADER = 'headertimeout';
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The wire format names no method: the type of the request has to select it. */
const routesOf = (services: readonly ServiceType[]) => {
  const routes = new Map<string, { service: ServiceType; method: MethodInfo }>();
  for (const service of services) {
    for (const method of Object.values(service.methods)) {
      if (routes.has(method.I.typeName)) throw new Error(`Two methods take ${method.I.typeName}.`);
      routes.set(method.I.typeName, { service, method });
    }
  }
  return routes;
};

const errorFields = (error: unknown): { error: ErrorJson; metadata?: HeaderJson } => {
  if (error instanceof ChannelError) return { error: error.cause };
  // An error with no code was not written for the caller, and may say anything.
  if (!(error instanceof ConnectError)) return { error: { code: 'internal', message: 'internal error' } };
  return { error: errorToJson(error, undefined) as unknown as ErrorJson, metadata: Object.fromEntries(error.metadata) };
};

/** Answers the calls that arrive on `port`, whose other end is not trusted. */
export const serveChannel = (port: Port, options: ServerOptions): ChannelServer => {
  const { transport, registry, quota = createQuota() } = options;
  const routes = routesOf(options.services);
  const calls = new Map<string, Call>();
  let stopPinging: (() => void) | undefined;
  let closed = false;

  /** Ends a call, once. Whatever its method does after this is dropped. */
  const end = (requestId: string, call: Call, reason?: ConnectError) => {
    if (calls.get(requestId) !== call) return;
    calls.delete(requestId);
    call.controller.abort(reason);
    call.onCredit?.();
    if (calls.size > 0) return;
    stopPinging?.();
    stopPinging = undefined;
  };

  const answer = async (requestId: string, call: Call, frame: Record<string, unknown>) => {
    const { signal } = call.controller;
    const { request, size } = parseRequest(frame);
    const { message, header: { [TIMEOUT_HEADER]: timeout, ...header } = {} } = request;
    const route = routes.get(typeNameOf(message));
    const release = quota.admit(route?.method.kind === MethodKind.ServerStreaming, size);
    signal.addEventListener('abort', release);
    if (!route) throw new ConnectError(`No method takes ${typeNameOf(message).slice(0, 200)}.`, Code.Unimplemented);
    const { service, method } = route;
    if (method.kind !== MethodKind.Unary && method.kind !== MethodKind.ServerStreaming) {
      throw new ConnectError('The channel does not carry streams of requests.', Code.Unimplemented);
    }

    // The official client sends no abort when it times out. The work must still end then, above all an approval prompt.
    const giveUp = () => fail(requestId, call, new ConnectError('The call timed out.', Code.DeadlineExceeded));
    const deadline = Number(timeout) > 0 ? setTimeout(giveUp, Math.min(Number(timeout), LONGEST_TIMER_MS)) : undefined;
    signal.addEventListener('abort', () => clearTimeout(deadline));
    const send = (reply: ServerFrame) => {
      signal.throwIfAborted();
      clearTimeout(deadline);
      port.postMessage(reply);
    };

    let input;
    try {
      input = unpackJson(method.I, message, registry);
    } catch (error) {
      throw ConnectError.from(error, Code.InvalidArgument);
    }

    if (method.kind === MethodKind.Unary) {
      const response = await transport.unary(service, method, signal, undefined, header, input);
      return send({
        requestId,
        message: packJson(response.message, registry),
        header: Object.fromEntries(response.header),
        trailer: Object.fromEntries(response.trailer),
      });
    }

    // Nothing is sent before the first chunk, so that a stream which fails at once fails with a proper code.
    const response = await transport.stream(service, method, signal, undefined, header, createAsyncIterable([input]));
    let opening: { header?: HeaderJson } = { header: Object.fromEntries(response.header) };
    for await (const chunk of response.message) {
      while (call.credit < 1 && !signal.aborted) {
        await new Promise<void>(resolve => {
          call.onCredit = resolve;
        });
      }
      call.credit--;
      send({ requestId, chunk: packJson(chunk, registry), ...opening });
      opening = {};
    }
    send({ requestId, done: true, trailer: Object.fromEntries(response.trailer), ...opening });
  };

  const fail = (requestId: string, call: Call, error: unknown) => {
    if (calls.get(requestId) !== call) return;
    postIfOpen(port, { requestId, ...errorFields(error) } satisfies ServerFrame);
    end(requestId, call, ConnectError.from(error));
  };

  const endAll = (reason: ConnectError) => {
    closed = true;
    for (const [requestId, call] of calls) end(requestId, call, reason);
  };

  port.onMessage.addListener(frame => {
    if (closed || !isRecord(frame) || typeof frame.requestId !== 'string') return;
    const { requestId } = frame;
    const open = calls.get(requestId);
    if ('abort' in frame) {
      if (open) end(requestId, open, new ConnectError('The caller cancelled.', Code.Canceled));
    } else if ('more' in frame) {
      if (!open || typeof frame.more !== 'number' || !(frame.more > 0)) return;
      open.credit = Math.min(STREAM_WINDOW, open.credit + frame.more);
      open.onCredit?.();
    } else if (!open) {
      const call = { controller: new AbortController(), credit: STREAM_WINDOW };
      calls.set(requestId, call);
      stopPinging ??= startPinging(port);
      answer(requestId, call, frame).then(
        () => end(requestId, call),
        (error: unknown) => fail(requestId, call, error),
      );
    }
  });
  port.onDisconnect.addListener(() => endAll(new ConnectError('The caller went away.', Code.Canceled)));

  return {
    close(reason) {
      if (closed) return;
      endAll(reason);
      postIfOpen(port, errorFields(reason) satisfies ServerFrame);
      port.disconnect();
    },
  };
};
