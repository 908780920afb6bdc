// The messages of a channel: typed calls from one thread to another. Screens reach the core through one, and the core
// reaches the engine through another.
import { Message } from '@bufbuild/protobuf';
import type { Reason } from '@gloam/protocol';
import type { Problem } from '@gloam/services';
import { typeRegistry } from '@penumbra-zone/protobuf';
import { base64 } from '@scure/base';
import { parse, stringify } from 'devalue';

/** Carries text both ways, in order. */
export interface Pipe {
  send(text: string): void;
  listen(listener: (text: string) => void): void;
}

export interface CallOptions<Update> {
  /** Aborts when the caller cancels or is gone. A method that changes something finishes anyway. */
  signal: AbortSignal;
  onUpdate: (update: Update) => void;
}

/** A method that sends updates until it is cancelled. */
export type Subscription<Request, Update> = (request: Request, options: CallOptions<Update>) => Promise<void>;

export type RequestOf<Method> = Method extends (request: infer Request, options: never) => unknown ? Request : never;
export type ResultOf<Method> = Method extends (...args: never[]) => infer Result ? Awaited<Result> : never;
export type UpdateOf<Method> = Method extends (request: never, options: infer Options) => unknown
  ? Options extends CallOptions<infer Update>
    ? Update
    : never
  : never;

export type ToServer = { id: number; method: string; request: unknown } | { id: number; cancel: true };
export type ToClient =
  { id: number; update: unknown } | { id: number; result: unknown } | { id: number; problem: Problem; reason?: Reason };

const REDUCERS = {
  // By itself devalue would send the whole buffer that an array is a view of.
  Bytes: (value: unknown) => value instanceof Uint8Array && [base64.encode(value)],
  Message: (value: unknown) => value instanceof Message && [value.getType().typeName, value.toBinary()],
};
const REVIVERS = {
  Bytes: ([text]: [string]) => base64.decode(text),
  Message: ([type, bytes]: [string, Uint8Array]) => typeRegistry.findMessage(type)!.fromBinary(bytes),
};

/** Takes plain data, `bigint`s, maps, bytes and Penumbra's protobuf messages. */
export const serialize = (value: unknown): string => stringify(value, REDUCERS);
export const deserialize = <Value>(text: string): Value => parse(text, REVIVERS) as Value;

export const pipeOver = (port: MessagePort): Pipe => ({
  send: text => port.postMessage(text),
  listen(listener) {
    port.onmessage = ({ data }: MessageEvent<string>) => listener(data);
  },
});
