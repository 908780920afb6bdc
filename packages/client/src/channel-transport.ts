// The page's end of a provider's MessagePort. docs/provider.md has the wire format, which every provider shares.
import { MethodKind, type IMessageTypeRegistry, type JsonValue, type Message } from '@bufbuild/protobuf';
import { Code, ConnectError, type Transport } from '@connectrpc/connect';
import { codeFromString, errorFromJson } from '@connectrpc/connect/protocol-connect';
import { packJson, unpackJson } from '@gloam/transport';
import { typeRegistry } from '@penumbra-zone/protobuf';
import { createScope, type Scope } from './signals.ts';

export interface TransportOptions {
  /** Its registry resolves the `Any` fields inside messages. */
  jsonOptions?: { typeRegistry: IMessageTypeRegistry };
  /** How long to wait for a reply, and for each message of a stream: 60,000 by default, and 0 for no limit. */
  defaultTimeoutMs?: number;
}

interface Reply {
  requestId?: string;
  message?: JsonValue;
  stream?: ReadableStream<JsonValue>;
  error?: JsonValue;
  header?: HeadersInit;
  trailer?: HeadersInit;
  metadata?: HeadersInit;
}

/** A stream's error crosses contexts as a plain `Error`, so its code has to be parsed back out of its message. */
function withCode(error: unknown): ConnectError {
  const text = (error as Error | undefined)?.message ?? '';
  const [, name = '', message = ''] = /^\[(\w+)\] ?(.*)$/s.exec(text) ?? [];
  const code = codeFromString(name);
  return code && !(error instanceof ConnectError) ? new ConnectError(message, code) : ConnectError.from(error);
}

/** Calls that start before `opening` resolves wait for it. */
export function createChannelTransport(opening: Promise<MessagePort>, options: TransportOptions): Transport {
  const { jsonOptions: { typeRegistry: registry } = { typeRegistry }, defaultTimeoutMs = 60_000 } = options;
  const calls = new Map<string, { scope: Scope; resolve: (reply: Reply) => void }>();
  let closedBy: ConnectError | undefined;

  function close(reason: ConnectError): void {
    closedBy ??= reason;
    for (const { scope } of calls.values()) scope.abort(reason);
  }

  // Other clients may share the port, so a frame for an unknown call is ignored.
  function receive({ data }: MessageEvent<Reply | false | null>): void {
    if (data === false) return close(new ConnectError('The provider closed the connection.', Code.Unavailable));
    if (!data) return;
    const error = data.error && errorFromJson(data.error, data.metadata, new ConnectError('The call failed.'));
    const call = calls.get(data.requestId ?? '');
    if (!error) call?.resolve(data);
    else if (data.requestId === undefined) close(error);
    else call?.scope.abort(error);
  }

  const listening = opening.then(port => {
    port.addEventListener('message', receive);
    port.start();
    return port;
  });
  // Each call awaits `listening` and gets the error. This only prevents an unhandled rejection if there is no call.
  listening.catch(() => undefined);

  async function start(input: Message, signal?: AbortSignal, timeoutMs = defaultTimeoutMs, headers?: HeadersInit) {
    const scope = createScope(signal, timeoutMs);
    const requestId = crypto.randomUUID();
    const end = () => {
      calls.delete(requestId);
      scope.end();
    };
    try {
      const port = await scope.wait(listening);
      if (closedBy) throw closedBy;
      scope.signal.throwIfAborted();
      const header = Object.fromEntries(new Headers(headers));
      if (timeoutMs > 0) header.headertimeout = String(timeoutMs);
      const replied = new Promise<Reply>(resolve => calls.set(requestId, { scope, resolve }));
      port.postMessage({ requestId, message: packJson(input, registry), header });
      scope.signal.addEventListener('abort', () => {
        end();
        port.postMessage({ requestId, abort: true });
      });
      return { reply: await scope.wait(replied), scope, end };
    } catch (error) {
      end();
      throw ConnectError.from(error);
    }
  }

  const headersOf = ({ header, trailer }: Reply) => ({ header: new Headers(header), trailer: new Headers(trailer) });

  return {
    async unary(service, method, signal, timeoutMs, header, input) {
      const { reply, end } = await start(new method.I(input), signal, timeoutMs, header);
      end();
      if (!reply.message) throw new ConnectError(`${method.name} did not answer with a message.`, Code.Internal);
      const message = unpackJson(method.O, reply.message, registry);
      return { stream: false, service, method, ...headersOf(reply), message };
    },

    async stream(service, method, signal, timeoutMs, header, inputs) {
      if (method.kind !== MethodKind.ServerStreaming) {
        throw new ConnectError('A provider does not take streams of requests.', Code.Unimplemented);
      }
      let input = new method.I();
      for await (const only of inputs) input = new method.I(only);
      const { reply, scope, end } = await start(input, signal, timeoutMs, header);
      const reader = reply.stream?.getReader();
      if (!reader) {
        end();
        throw new ConnectError(`${method.name} did not answer with a stream.`, Code.Internal);
      }
      // Cancelling fails only if the stream has already failed, and the call is over either way.
      const release = () => void reader.cancel().catch(() => undefined);
      scope.signal.addEventListener('abort', release);
      const messages = async function* () {
        try {
          for (;;) {
            const { done, value } = await scope.wait(reader.read());
            if (done) return;
            yield unpackJson(method.O, value, registry);
          }
        } catch (error) {
          throw withCode(error);
        } finally {
          end();
          release();
        }
      };
      return { stream: true, service, method, ...headersOf(reply), message: messages() };
    },
  };
}
