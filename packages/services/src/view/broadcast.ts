import { GloamError } from '@gloam/protocol/errors';
import { MAX_TRANSACTION_BYTES } from '@gloam/protocol/plan/limits';
import { StalePlan } from '@gloam/protocol/plan/stale';
import * as tables from '@gloam/storage/tables';
import type { Broadcast } from '@gloam/storage/tables';
import { DamagedDatabase } from '@gloam/storage/wallet-database';
import { sha256 } from '@noble/hashes/sha2.js';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionId } from '@penumbra-zone/protobuf/penumbra/core/txhash/v1/txhash_pb';
import { watchFate } from '../broadcast/fate.ts';
import { InDoubt } from '../broadcast/in-doubt.ts';
import { forget, remember } from '../broadcast/pending.ts';
import { lookUp, submit } from '../broadcast/submit.ts';
import { required, type WalletCall } from '../call.ts';
import { beatingUntil } from '../heartbeat.ts';
import { READ_TIMEOUT_MS } from '../node/client.ts';
import { holdNotes, releasePlanOf } from '../plan/holds.ts';
import { sleep } from '../sync/context.ts';
import { waitFor } from '../wallet/changes.ts';
import type { View } from './methods.ts';

/** The waits before a transaction is sent again when no reply came. After them, the chain decides. */
const RETRY_DELAYS_MS = [250, 1000, 4000];

/** Once a request has left, nobody can say that it did not arrive. So a node that seems dead is tried first. */
async function requireNode({ wallet, signal }: WalletCall): Promise<void> {
  if (wallet.engine.status()?.state !== 'node_unreachable') return;
  await wallet.node.tendermint.getStatus({}, { signal, timeoutMs: READ_TIMEOUT_MS }).catch((cause: unknown) => {
    throw new GloamError('unavailable', 'Gloam cannot reach its node, so nothing was sent.', { cause });
  });
}

/** For a read that fails, which says nothing against a transaction. A damaged database is soon whole again. */
function unlessDamaged(cause: unknown): undefined {
  if (!(cause instanceof DamagedDatabase)) throw new InDoubt("Gloam cannot read the wallet's data.", { cause });
  return undefined;
}

/** The height of the transaction's block. Throws if the chain shows that it is in none. */
async function detect(call: WalletCall, broadcast: Broadcast): Promise<bigint> {
  const fateOf = watchFate(call, broadcast);
  const fate = await waitFor(call.wallet, call.signal, () => fateOf().catch(unlessDamaged));
  if (typeof fate === 'bigint') return fate;
  await forget(call.wallet, broadcast.id);
  await releasePlanOf(call.wallet, broadcast.transaction);
  throw fate;
}

/** Resolves once the node or a block has the transaction. It throws only if the transaction is in no block. */
async function deliver(call: WalletCall, id: string, transaction: Transaction): Promise<Broadcast> {
  const { wallet, signal } = call;
  const pending = () => wallet.database.get(tables.broadcasts, id);
  // Damage fails one read, and leaves the broadcasts that are sound.
  const earlier = await pending().catch(pending).catch(unlessDamaged);
  // Second, since a broadcast is forgotten only after its transaction is stored.
  const seen = await wallet.database.get(tables.transactions, id).catch(unlessDamaged);
  if (seen) return { id, transaction, height: seen.height, time: Date.now() };
  if (!earlier) await requireNode(call);
  const broadcast = earlier ?? (await remember(wallet, { id, transaction }));

  let verdict = await submit(call, transaction);
  // A transaction that is in a block is refused too, as stale, for spending its own notes.
  if (
    verdict instanceof Error &&
    !earlier &&
    (!(verdict instanceof StalePlan) || (await lookUp(call, id)) === 'absent')
  ) {
    await forget(wallet, id);
    await releasePlanOf(wallet, transaction);
    throw verdict;
  }
  for (const delay of RETRY_DELAYS_MS) {
    if (verdict !== 'unknown') break;
    await sleep(delay, signal);
    if (await wallet.database.get(tables.transactions, id).catch(unlessDamaged)) return broadcast;
    verdict = await submit(call, transaction);
  }
  if (verdict !== 'accepted') await detect(call, broadcast);
  return broadcast;
}

export const broadcastTransaction: View['broadcastTransaction'] = async function* (request, call) {
  const transaction = required(request.transaction, 'transaction');
  const bytes = transaction.toBinary();
  if (bytes.length > MAX_TRANSACTION_BYTES) {
    const sizes = `${bytes.length} bytes, and the chain takes at most ${MAX_TRANSACTION_BYTES}`;
    throw new GloamError('invalid_argument', `This transaction has ${sizes}.`);
  }
  const id = new TransactionId({ inner: sha256(bytes) });
  // Dapps fail on silence, and on any message without the id. So this also serves while the node's reply is awaited.
  const sent = { status: { case: 'broadcastSuccess', value: { id } } } as const;
  // The record on disk holds the notes too, but not before it is written.
  const release = holdNotes(call.wallet, transaction);
  const broadcast = yield* beatingUntil(deliver(call, tables.idOf(id), transaction).finally(release), sent);
  yield sent;
  if (!request.awaitDetection) return;
  const detectionHeight = yield* beatingUntil(detect(call, broadcast), sent);
  yield { status: { case: 'confirmed', value: { id, detectionHeight } } };
};
