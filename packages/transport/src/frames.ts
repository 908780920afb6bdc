// The frames that cross a port. Requests, unary replies, aborts and errors are those of @penumbra-zone/transport-dom.
// Its streams are transferred ReadableStreams, which only a MessagePort can carry, so here a stream is a sequence of
// frames, and the relay turns them back into a ReadableStream for the page.
import type { JsonValue } from '@bufbuild/protobuf';

export type HeaderJson = Record<string, string>;

/** An error in the Connect protocol's JSON. */
export interface ErrorJson {
  code: string;
  message?: string;
  details?: JsonValue;
}

export interface Request {
  /** Protobuf JSON with an `@type`, which also selects the method. */
  message: JsonValue;
  header?: HeaderJson;
}

export type ClientFrame = { requestId: string } & (Request | { abort: true } | { more: number });

export type ServerFrame =
  | { requestId: string; message: JsonValue; header: HeaderJson; trailer: HeaderJson }
  // The first frame of a stream has the header, whether it is a chunk or the end.
  | { requestId: string; chunk: JsonValue; header?: HeaderJson }
  | { requestId: string; done: true; header?: HeaderJson; trailer: HeaderJson }
  // With no id, the server has closed the whole channel.
  | { requestId?: string; error: ErrorJson; metadata?: HeaderJson };

/** How many chunks a stream may run ahead of its reader, who grants `more` as it reads. */
export const STREAM_WINDOW = 64;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const typeNameOf = (json: JsonValue): string => {
  const url = (json as { '@type': string })['@type'];
  return url.slice(url.lastIndexOf('/') + 1);
};

/**
 * A coded error that needs no library, since the relay is loaded into every page. Its message has ConnectError's form:
 * only the message and the cause survive the trip through a transferred stream, and dapps match on that prefix.
 */
export class ChannelError extends Error {
  constructor(
    override readonly cause: ErrorJson,
    readonly metadata?: HeaderJson,
  ) {
    super(`[${cause.code}] ${cause.message ?? ''}`.trimEnd());
  }
}

export const channelError = (code: string, message: string): ChannelError => new ChannelError({ code, message });
