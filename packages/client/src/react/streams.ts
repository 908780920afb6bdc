import type { MethodInfoServerStreaming, PartialMessage, ServiceType } from '@bufbuild/protobuf';
import type { ConnectError } from '@connectrpc/connect';
import { createAsyncIterable } from '@connectrpc/connect/protocol';
import { typeRegistry, ViewService } from '@penumbra-zone/protobuf';
import {
  BalancesRequest,
  type BalancesResponse,
  type TransactionInfo,
} from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { useMemo } from 'react';
import { transactionBatches, watchBalances } from '../live.ts';
import { usePenumbraServiceSync, usePenumbraTransportSync } from './services.ts';
import { useSubscription } from './subscription.ts';

type Streams<Service extends ServiceType> = {
  [
    Name in keyof Service['methods'] as Service['methods'][Name] extends MethodInfoServerStreaming<infer _I, infer _O>
      ? Name
      : never
  ]: Service['methods'][Name] extends MethodInfoServerStreaming<infer Input, infer Output>
    ? { request: PartialMessage<Input>; response: Output }
    : never;
};

export interface StreamOptions {
  /** False keeps the stream closed. */
  enabled?: boolean;
  /** How many of the latest messages to hold. Set it for a stream that never ends. */
  keep?: number;
  /** Starts over after a failure, as when the wallet was locked. Only for a call that is safe to repeat. */
  retry?: boolean;
}

export interface StreamResult<Response> {
  messages: Response[];
  latest: Response | undefined;
  /** Whether the stream has ended without an error. */
  done: boolean;
  error: ConnectError | undefined;
}

const NONE: never[] = [];

/** Calls a streaming method while connected. A request with other contents cancels the call and starts another. */
export function usePenumbraStream<Service extends ServiceType, Name extends keyof Streams<Service> & string>(
  service: Service,
  name: Name,
  request: Streams<Service>[Name]['request' & keyof Streams<Service>[Name]],
  { enabled = true, keep = Infinity, retry = false }: StreamOptions = {},
): StreamResult<Streams<Service>[Name]['response' & keyof Streams<Service>[Name]]> {
  const transport = usePenumbraTransportSync();
  const method = service.methods[name];
  if (!method) throw new TypeError(`${service.typeName} has no method ${name}.`);
  const input = new method.I(request);
  const {
    items,
    done = false,
    error,
  } = useSubscription({
    key: enabled ? [service.typeName, name, keep, retry, input.toJsonString({ typeRegistry })].join() : undefined,
    keep,
    retry,
    async *open(signal) {
      const { message } = await transport.stream(service, method, signal, 0, undefined, createAsyncIterable([input]));
      for await (const response of message) yield [response as never];
    },
  });
  return { messages: items ?? NONE, latest: items?.at(-1), done, error };
}

/** The balances, kept current. After an error the last ones stay, and it recovers by itself. */
export function useBalances(request: PartialMessage<BalancesRequest> = {}): {
  balances: BalancesResponse[] | undefined;
  error: ConnectError | undefined;
} {
  const view = usePenumbraServiceSync(ViewService);
  const { items, error } = useSubscription({
    key: new BalancesRequest(request).toJsonString(),
    open: signal => watchBalances(view, request, { signal }),
    replaces: true,
    retry: true,
  });
  return { balances: items, error };
}

/** The wallet's transactions from `startHeight` on, newest first, kept current as `useBalances` is. */
export function useTransactions({ startHeight = 0n }: { startHeight?: bigint } = {}): {
  transactions: TransactionInfo[] | undefined;
  error: ConnectError | undefined;
} {
  const view = usePenumbraServiceSync(ViewService);
  const { items, error } = useSubscription({
    key: String(startHeight),
    open: signal => transactionBatches(view, startHeight, signal),
    retry: true,
  });
  const transactions = useMemo(() => items?.toReversed().sort((a, b) => Number(b.height - a.height)), [items]);
  return { transactions, error };
}
