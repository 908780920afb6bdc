// A Connect client straight on a link, so that tests reach the server with no page in between.
import { MethodKind, type IMessageTypeRegistry, type Message } from '@bufbuild/protobuf';
import { Code, ConnectError, type Transport } from '@connectrpc/connect';
import { packJson, toConnectError, unpackJson } from '../json.ts';
import { parseRequest } from '../limits.ts';
import { createLink, type LinkOptions } from '../link.ts';
import type { Port } from '../port.ts';

interface ClientOptions extends Pick<LinkOptions, 'repeatable'> {
  /** Called for the first call, and again for the first call after the port was lost. */
  openPort: () => Port;
  /** Resolves the `Any` fields inside messages. */
  registry: IMessageTypeRegistry;
}

/**
 * A Connect transport to a `serveChannel`. Calls that are open when the port is lost end with `Unavailable`, unless
 * they are `repeatable`. `timeoutMs` limits a whole call, and by default nothing does. Connect does not pass on a `break`
 * out of a stream: end one early through its signal.
 */
export const createPortTransport = ({ openPort, registry, repeatable }: ClientOptions): Transport => {
  const link = createLink(openPort, { repeatable });

  const start = async (input: Message, callerSignal?: AbortSignal, timeoutMs?: number, header?: HeadersInit) => {
    const deadline = timeoutMs && timeoutMs > 0 ? AbortSignal.timeout(timeoutMs) : undefined;
    const signal = AbortSignal.any([callerSignal, deadline].filter(source => source !== undefined));
    const coded = (error: unknown) => {
      if (!signal.aborted || error !== signal.reason) return toConnectError(error);
      return error === deadline?.reason
        ? new ConnectError('The call timed out.', Code.DeadlineExceeded)
        : ConnectError.from(error, Code.Canceled);
    };
    try {
      const request = { message: packJson(input, registry), header: Object.fromEntries(new Headers(header)) };
      return { reply: await link.call(parseRequest(request).request, signal), coded };
    } catch (error) {
      throw coded(error);
    }
  };

  return {
    async unary(service, method, signal, timeoutMs, header, input) {
      const { reply } = await start(new method.I(input), signal, timeoutMs, header);
      if (!('message' in reply)) throw new ConnectError(`${method.name} answered with a stream.`, Code.Internal);
      return {
        stream: false,
        service,
        method,
        header: new Headers(reply.header),
        trailer: new Headers(reply.trailer),
        message: unpackJson(method.O, reply.message, registry),
      };
    },

    async stream(service, method, signal, timeoutMs, header, inputs) {
      if (method.kind !== MethodKind.ServerStreaming) {
        throw new ConnectError('The channel does not carry streams of requests.', Code.Unimplemented);
      }
      let input = new method.I();
      for await (const only of inputs) input = new method.I(only);
      const { reply, coded } = await start(input, signal, timeoutMs, header);
      if (!('stream' in reply)) throw new ConnectError(`${method.name} did not answer with a stream.`, Code.Internal);
      const trailer = new Headers();
      const messages = async function* () {
        try {
          for await (const chunk of reply.stream) yield unpackJson(method.O, chunk, registry);
        } catch (error) {
          throw coded(error);
        }
        for (const [name, value] of Object.entries(reply.trailer)) trailer.set(name, value);
      };
      return { stream: true, service, method, header: new Headers(reply.header), trailer, message: messages() };
    },
  };
};
