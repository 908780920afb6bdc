// Balances and transactions as they change, from any provider.
import type { PartialMessage } from '@bufbuild/protobuf';
import { Code, ConnectError, type Client } from '@connectrpc/connect';
import type { ViewService } from '@penumbra-zone/protobuf';
import type {
  BalancesRequest,
  BalancesResponse,
  TransactionInfo,
} from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { toHex } from './encoding.ts';
import { cancelOnExit } from './signals.ts';

export type ViewClient = Client<typeof ViewService>;

/** While a wallet catches up it reports heights very often, so its data is read again at most once in this time. */
const CATCH_UP_PAUSE_MS = 2000;

/** Yields at once, and again as the wallet syncs. It ends only by throwing. */
async function* blocks(view: ViewClient, signal: AbortSignal): AsyncGenerator<void> {
  yield;
  let yieldedAt = Date.now();
  for await (const status of view.statusStream({}, { signal, timeoutMs: 0 })) {
    const isCatchingUp = status.fullSyncHeight < status.latestKnownBlockHeight;
    if (isCatchingUp && Date.now() - yieldedAt < CATCH_UP_PAUSE_MS) continue;
    yield;
    yieldedAt = Date.now();
  }
  throw new ConnectError('The provider stopped reporting its sync.', Code.Unavailable);
}

/** The balances now, and again whenever they differ. */
export function watchBalances(
  view: ViewClient,
  request: PartialMessage<BalancesRequest> = {},
  options: { signal?: AbortSignal } = {},
): AsyncGenerator<BalancesResponse[], void> {
  return cancelOnExit(async function* (signal) {
    let last: BalancesResponse[] | undefined;
    for await (const _ of blocks(view, signal)) {
      const now: BalancesResponse[] = [];
      for await (const balance of view.balances(request, { signal })) now.push(balance);
      const isUnchanged = last?.length === now.length && last.every((balance, at) => balance.equals(now[at]));
      if (isUnchanged) continue;
      last = now;
      yield now;
    }
  }, options.signal);
}

/**
 * The history from `startHeight` on, even if it is empty, and then each batch of new transactions. Gloam keeps the
 * stream open and ends a batch with an empty message. Another provider ends the stream, and is asked again at each block.
 */
export async function* transactionBatches(
  view: ViewClient,
  startHeight: bigint,
  signal: AbortSignal,
): AsyncGenerator<TransactionInfo[], void> {
  const seen = new Set<string>();
  let batch: TransactionInfo[] = [];
  let isFirst = true;
  function* flush() {
    if (isFirst || batch.length > 0) yield batch.sort((a, b) => Number(a.height - b.height));
    batch = [];
    isFirst = false;
  }
  const options = { signal, timeoutMs: 0, headers: { 'gloam-follow': 'true' } };
  for await (const _ of blocks(view, signal)) {
    for await (const { txInfo } of view.transactionInfo({ startHeight }, options)) {
      const id = toHex(txInfo?.id?.inner);
      if (!txInfo) yield* flush();
      // Not every provider filters by `startHeight`.
      else if (txInfo.height >= startHeight && !seen.has(id)) {
        seen.add(id);
        batch.push(txInfo);
      }
    }
    yield* flush();
  }
}

/** Each of the wallet's transactions once, as it arrives. By default it starts after the last synced block. */
export function followTransactions(
  view: ViewClient,
  options: { startHeight?: bigint; signal?: AbortSignal } = {},
): AsyncGenerator<TransactionInfo, void> {
  return cancelOnExit(async function* (signal) {
    const startHeight = options.startHeight ?? (await view.status({}, { signal })).fullSyncHeight + 1n;
    for await (const batch of transactionBatches(view, startHeight, signal)) yield* batch;
  }, options.signal);
}
