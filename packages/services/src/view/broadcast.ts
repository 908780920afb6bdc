import type { PartialMessage } from '@bufbuild/protobuf';
import { READ_TIMEOUT_MS } from '@gloam/node';
import { GloamError, logError, nullifiersIn } from '@gloam/protocol';
import { MAX_TRANSACTION_BYTES } from '@gloam/protocol/plan';

import { idOf } from '@gloam/storage';
import { sha256 } from '@noble/hashes/sha2.js';
import { hexToBytes } from '@noble/hashes/utils.js';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type {
  BroadcastTransactionRequest,
  BroadcastTransactionResponse,
} from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { withHeartbeat } from '../heartbeat.ts';
import type { Call } from '../host.ts';
import { findRecord } from '../lock.ts';
import { hasEffectOf } from '../payments/outcome.ts';
import type { RecordInPayment } from '../payments/snapshot.ts';
import { isInBlock, isOutstanding } from '../payments/stages.ts';
import { required, type WalletCall } from '../state/call.ts';
import { InDoubt } from '../transactions/in-doubt.ts';
import { type Broadcast, relay } from '../transactions/relay.ts';
import { untilInBlock, untilTaken } from '../transactions/watch.ts';

/**
 * Once a broadcast has been attempted, it may have arrived. So a node that seems unreachable is probed first, while it
 * is still certain that nothing was sent.
 */
async function requireNode({ wallet, signal }: WalletCall): Promise<void> {
  if (wallet.status()?.state !== 'node_unreachable') return;
  await wallet.node.tendermint.getStatus({}, { signal, timeoutMs: READ_TIMEOUT_MS }).catch((cause: unknown) => {
    throw new GloamError('unavailable', 'Gloam cannot reach its node, so nothing was sent.', { cause });
  });
}

async function startBroadcast(
  call: WalletCall,
  origin: string,
  id: string,
  transaction: Transaction,
  known?: RecordInPayment,
): Promise<Broadcast> {
  const { wallet } = call;
  const { notes, swaps, provenHeight = 0 } = await wallet.records();
  const spent = new Set(nullifiersIn(transaction));
  const own = [...notes.values(), ...swaps.values()].filter(({ nullifier }) => spent.has(idOf(nullifier)));
  const isSpent = own.some(each => ('heightSpent' in each ? each.heightSpent : each.heightClaimed) > 0n);
  const seen = isSpent && (await wallet.transactions()).get(id);
  if (seen) {
    const landed = Promise.resolve({ id, height: Number(seen.height) });
    return { untilTaken: () => landed, untilInBlock: () => landed };
  }
  const wasOffered =
    known && (isInBlock(known.record) || (isOutstanding(known.record) && known.record.nodes.length > 0));
  if (!wasOffered) await requireNode(call);
  if (!known && own.length === 0) return relay(call, id, transaction);

  const paymentId = known?.payment.id ?? id;
  const head = known ? undefined : ({ id, origin, intent: { kind: 'fixed' }, since: provenHeight } as const);
  const { key = id, rows = [0], nullifiers = own.map(({ nullifier }) => idOf(nullifier)) } = known?.record ?? {};
  const record = { key, rows, nullifiers, origin };
  await wallet.engine.dispatch(paymentId, { type: 'broadcast', head, record, id, transaction });
  async function dismissAndRethrow(error: unknown): Promise<never> {
    // The user did not approve this in Gloam, and the site gets the error, so Home need not list it unless it is in
    // doubt.
    const isSettled = !call.signal.aborted && !known?.record.plan && !(error instanceof InDoubt);
    if (isSettled) {
      await wallet.engine.dispatch(paymentId, { type: 'dismissed' }).catch((failure: unknown) => {
        if (!wallet.closed.aborted) logError("Could not dismiss a site's failed transaction", failure);
      });
    }
    throw error;
  }
  return {
    untilTaken: () => untilTaken(call, key).catch(dismissAndRethrow),
    untilInBlock: () => untilInBlock(call, key).catch(dismissAndRethrow),
  };
}

/** Once a broadcast has begun it continues after the wallet locks, since everything that it reports is public. */
export async function* broadcastTransaction(
  request: BroadcastTransactionRequest,
  call: Call,
): AsyncGenerator<PartialMessage<BroadcastTransactionResponse>> {
  const bytes = request.transaction?.toBinary() ?? new Uint8Array();
  const id = idOf({ inner: sha256(bytes) });
  const { wallet, found } = await findRecord(
    call,
    each => ('id' in each && each.id === id) || (!!request.transaction && hasEffectOf(each, request.transaction)),
  );
  const transaction = required(request.transaction, 'transaction');
  if (bytes.length > MAX_TRANSACTION_BYTES) {
    const sizes = `${bytes.length} bytes, and the chain takes at most ${MAX_TRANSACTION_BYTES}`;
    throw new GloamError('invalid_argument', `This transaction has ${sizes}.`);
  }
  const idFrom = (hex: string) => ({ inner: new Uint8Array(hexToBytes(hex)) });
  // Dapps fail on a silent stream, and on any message without the id. So this is also the heartbeat while the node's
  // reply is awaited.
  const sent = { status: { case: 'broadcastSuccess', value: { id: idFrom(id) } } } as const;
  const ended = new AbortController();
  const signal = AbortSignal.any([call.signal, wallet.closed, ended.signal]);
  try {
    const broadcast = yield* withHeartbeat(
      startBroadcast({ wallet, signal }, call.origin, id, transaction, found),
      sent,
    );
    yield* withHeartbeat(broadcast.untilTaken(), sent);
    yield sent;
    if (!request.awaitDetection) return;
    const landed = yield* withHeartbeat(broadcast.untilInBlock(), sent);
    yield { status: { case: 'confirmed', value: { id: idFrom(landed.id), detectionHeight: BigInt(landed.height) } } };
  } catch (error) {
    // The caller's grant changed, or the user switched to another wallet or chain. The transaction has not failed.
    throw signal.reason instanceof GloamError ? new InDoubt(signal.reason.message) : error;
  } finally {
    ended.abort();
  }
}
