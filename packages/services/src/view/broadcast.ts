import type { PartialMessage } from '@bufbuild/protobuf';
import { READ_TIMEOUT_MS } from '@gloam/node/client';
import { GloamError } from '@gloam/protocol/errors';
import { MAX_TRANSACTION_BYTES } from '@gloam/protocol/plan/limits';
import { nullifiersIn } from '@gloam/protocol/view/transaction';

import { idOf } from '@gloam/storage/tables';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import { sha256 } from '@noble/hashes/sha2.js';
import { hexToBytes } from '@noble/hashes/utils.js';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type {
  BroadcastTransactionRequest,
  BroadcastTransactionResponse,
} from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { beatingUntil } from '../heartbeat.ts';
import type { Call } from '../host.ts';
import { findRecord } from '../lock.ts';
import { required, type WalletCall } from '../state/call.ts';
import { hasEffectOf } from '../transactions/fate.ts';
import { InDoubt } from '../transactions/in-doubt.ts';
import { relay } from '../transactions/relay.ts';

import { isConfirmed, isTaken, untilRecord } from '../transactions/watch.ts';

/** A transaction on its way to a block. */
interface Sending {
  untilTaken(): Promise<unknown>;
  untilConfirmed(): Promise<{ id: string; height: bigint }>;
}

/** Once a request has left, nobody can say that it did not arrive. So a node that seems dead is tried first. */
async function requireNode({ wallet, signal }: WalletCall): Promise<void> {
  if (wallet.status()?.state !== 'node_unreachable') return;
  await wallet.node.tendermint.getStatus({}, { signal, timeoutMs: READ_TIMEOUT_MS }).catch((cause: unknown) => {
    throw new GloamError('unavailable', 'Gloam cannot reach its node, so nothing was sent.', { cause });
  });
}

async function startSending(
  call: WalletCall,
  origin: string,
  id: string,
  transaction: Transaction,
  known?: TransactionRecord,
): Promise<Sending> {
  const { wallet } = call;
  const { notes, swaps } = await wallet.records();
  const spent = new Set(nullifiersIn(transaction));
  const own = [...notes.values(), ...swaps.values()].filter(({ nullifier }) => spent.has(idOf(nullifier)));
  const isSpent = own.some(each => ('heightSpent' in each ? each.heightSpent : each.heightClaimed) > 0n);
  const seen = isSpent && (await wallet.transactions()).get(id);
  if (seen)
    return { untilTaken: () => Promise.resolve(), untilConfirmed: () => Promise.resolve({ id, height: seen.height }) };
  if (!known?.answer) await requireNode(call);

  if (!known && own.length === 0) {
    const relayed = relay(call, id, transaction);
    return { ...relayed, untilConfirmed: async () => ({ id, height: await relayed.untilConfirmed() }) };
  }
  const nullifiers = own.map(({ nullifier }) => idOf(nullifier));
  const record = known ?? { key: id, stage: 'proved' as const, time: wallet.now(), nullifiers, origin };
  await wallet.engine.send({ ...record, id, transaction });
  const until = (isWanted: typeof isTaken) =>
    untilRecord(call, record.key, isWanted).catch(async (error: unknown) => {
      // The site is told, so Home need not say it.
      if (!call.signal.aborted && record.origin === origin)
        await wallet.engine.dismiss(record.key).catch(() => undefined);
      throw error;
    });
  return {
    untilTaken: () => until(isTaken),
    untilConfirmed: () => until(isConfirmed).then(({ id, height }) => ({ id: id!, height: BigInt(height!) })),
  };
}

/** Once it has begun it outlasts the lock, since all that it tells is public. */
export async function* broadcastTransaction(
  request: BroadcastTransactionRequest,
  call: Call,
): AsyncGenerator<PartialMessage<BroadcastTransactionResponse>> {
  const bytes = request.transaction?.toBinary() ?? new Uint8Array();
  const id = idOf({ inner: sha256(bytes) });
  const { wallet, record } = await findRecord(
    call,
    each => each.id === id || (!!request.transaction && hasEffectOf(each, request.transaction)),
  );
  const transaction = required(request.transaction, 'transaction');
  if (bytes.length > MAX_TRANSACTION_BYTES) {
    const sizes = `${bytes.length} bytes, and the chain takes at most ${MAX_TRANSACTION_BYTES}`;
    throw new GloamError('invalid_argument', `This transaction has ${sizes}.`);
  }
  const idFrom = (hex: string) => ({ inner: new Uint8Array(hexToBytes(hex)) });
  // Dapps fail on silence, and on any message without the id. So this also serves while the node's reply is awaited.
  const sent = { status: { case: 'broadcastSuccess', value: { id: idFrom(id) } } } as const;
  const signal = AbortSignal.any([call.signal, wallet.closed]);
  try {
    const sending = yield* beatingUntil(startSending({ wallet, signal }, call.origin, id, transaction, record), sent);
    yield* beatingUntil(sending.untilTaken(), sent);
    yield sent;
    if (!request.awaitDetection) return;
    const landed = yield* beatingUntil(sending.untilConfirmed(), sent);
    yield { status: { case: 'confirmed', value: { id: idFrom(landed.id), detectionHeight: landed.height } } };
  } catch (error) {
    // The caller's grant changed, or the user turned to another wallet or chain. The transaction has not failed.
    throw signal.reason instanceof GloamError ? new InDoubt(signal.reason.message) : error;
  }
}
