import type { IMessageTypeRegistry, JsonObject, JsonValue, Message, MessageType } from '@bufbuild/protobuf';
import { Code, ConnectError } from '@connectrpc/connect';
import { errorFromJson } from '@connectrpc/connect/protocol-connect';
import { ChannelError } from './frames.ts';

/** The JSON of `Any.pack(message)`, without its detour through the binary form. */
export const packJson = (message: Message, typeRegistry: IMessageTypeRegistry): JsonValue => ({
  ...(message.toJson({ typeRegistry }) as JsonObject),
  '@type': `type.googleapis.com/${message.getType().typeName}`,
});

/** Skips unknown fields, `@type` among them, so that a peer built on a newer protocol still works. */
export const unpackJson = <T extends Message<T>>(
  type: MessageType<T>,
  json: JsonValue,
  typeRegistry: IMessageTypeRegistry,
): T => type.fromJson(json, { typeRegistry, ignoreUnknownFields: true });

export const toConnectError = (error: unknown): ConnectError =>
  error instanceof ChannelError
    ? errorFromJson({ ...error.cause }, error.metadata, new ConnectError('The call failed.'))
    : ConnectError.from(error, Code.Internal);
