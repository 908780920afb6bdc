// ViewService and the other services, carried as one method of a channel.
import { type Message, MethodKind, type ServiceType } from '@bufbuild/protobuf';
import { Code, ConnectError, type Transport } from '@connectrpc/connect';
import { createAsyncIterable } from '@connectrpc/connect/protocol';
import { codeFromString } from '@connectrpc/connect/protocol-connect';
import { GloamError } from '@gloam/protocol';
import type { CallOptions, Subscription } from './frames.ts';

interface ServiceRequest {
  service: string;
  method: string;
  message: Uint8Array;
  header: [string, string][];
  timeoutMs?: number;
}

/** Sends each reply as an update, in protobuf's binary form. It resolves after the last. */
export type CallService = Subscription<ServiceRequest, Uint8Array>;

export const serveServices =
  (transport: Transport, services: readonly ServiceType[]): CallService =>
  async ({ message, header, timeoutMs, ...names }, { signal, onUpdate }) => {
    const service = services.find(({ typeName }) => typeName === names.service);
    const method = Object.values(service?.methods ?? {}).find(({ name }) => name === names.method);
    if (!service || !method) throw new GloamError('unimplemented', 'Gloam has no such service.');
    const input = method.I.fromBinary(message);
    if (method.kind === MethodKind.Unary) {
      const reply = await transport.unary(service, method, signal, timeoutMs, header, input);
      return onUpdate(reply.message.toBinary());
    }
    const replies = await transport.stream(service, method, signal, timeoutMs, header, createAsyncIterable([input]));
    for await (const reply of replies.message) onUpdate(reply.toBinary());
  };

const toConnectError = (error: unknown): ConnectError =>
  error instanceof GloamError
    ? new ConnectError(error.message, codeFromString(error.code))
    : ConnectError.from(error, Code.Internal);

/** A Connect transport for the calling end. End a stream early through its signal. */
export function transportOver(
  callService: (request: ServiceRequest, options: Partial<CallOptions<Uint8Array>>) => Promise<void>,
): Transport {
  const requestOf = (
    service: ServiceType,
    { name }: { name: string },
    input: Message,
    header?: HeadersInit,
    timeoutMs?: number,
  ): ServiceRequest => ({
    service: service.typeName,
    method: name,
    message: input.toBinary(),
    header: [...new Headers(header)],
    timeoutMs,
  });
  const noHeaders = () => ({ header: new Headers(), trailer: new Headers() });

  return {
    async unary(service, method, signal, timeoutMs, header, input) {
      const message = new method.O();
      const request = requestOf(service, method, new method.I(input), header, timeoutMs);
      await callService(request, { signal, onUpdate: bytes => message.fromBinary(bytes) }).catch((error: unknown) => {
        throw toConnectError(error);
      });
      return { stream: false, service, method, message, ...noHeaders() };
    },

    async stream(service, method, signal, timeoutMs, header, inputs) {
      let input = new method.I();
      for await (const only of inputs) input = new method.I(only);
      const request = requestOf(service, method, input, header, timeoutMs);
      const replies = new ReadableStream<Uint8Array>({
        start(queue) {
          callService(request, { signal, onUpdate: bytes => queue.enqueue(bytes) }).then(
            () => queue.close(),
            (error: unknown) => queue.error(toConnectError(error)),
          );
        },
      });
      async function* messages() {
        for await (const bytes of replies.values({ preventCancel: true })) yield method.O.fromBinary(bytes);
      }
      return { stream: true, service, method, message: messages(), ...noHeaders() };
    },
  };
}
