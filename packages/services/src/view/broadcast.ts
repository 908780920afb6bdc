import { GloamError } from '@gloam/protocol/errors';
import { MAX_TRANSACTION_BYTES } from '@gloam/protocol/plan/limits';
import * as tables from '@gloam/storage/tables';
import { sha256 } from '@noble/hashes/sha2.js';
import { TransactionId } from '@penumbra-zone/protobuf/penumbra/core/txhash/v1/txhash_pb';
import { required, type WalletCall } from '../call.ts';
import { beatingUntil } from '../heartbeat.ts';
import { holdNotes } from '../plan/holds.ts';
import { waitFor } from '../wallet/changes.ts';
import { includedAt, submit } from '../wallet/submit.ts';
import type { View } from './methods.ts';

/** If the transaction is dropped, its notes can be planned with again after this long. */
const HOLD_MS = 60_000;
/** Sync sees only transactions that concern the wallet. For any other, the node is asked this often. */
const ASK_EVERY_BLOCKS = 3n;
const GIVE_UP_AFTER_BLOCKS = 120n;

async function detect(call: WalletCall, id: TransactionId, expiryHeight: bigint): Promise<bigint> {
  const { wallet, signal } = call;
  let [sentAt, askedAt] = [0n, 0n];
  return waitFor(wallet, signal, async () => {
    const sync = wallet.engine.status();
    const { height = 0n } = await wallet.records();
    const seen = await wallet.database.get(tables.transactions, tables.idOf(id));
    if (seen) return seen.height;
    if (sync?.state !== 'synced') return undefined;

    sentAt ||= askedAt = height;
    const expired = expiryHeight !== 0n && height > expiryHeight;
    const overdue = height - sentAt >= GIVE_UP_AFTER_BLOCKS;
    if (!expired && !overdue && height - askedAt < ASK_EVERY_BLOCKS) return undefined;
    askedAt = height;
    const included = await includedAt(call, id);
    if (included) return included <= height ? included : undefined;
    if (expired) throw new GloamError('aborted', `The transaction expired at block ${expiryHeight}. Nothing was paid.`);
    if (!overdue) return undefined;
    throw new GloamError(
      'deadline_exceeded',
      `The node took the transaction, but ${GIVE_UP_AFTER_BLOCKS} blocks later it is in none. It may still be included.`,
    );
  });
}

export const broadcastTransaction: View['broadcastTransaction'] = async function* (request, call) {
  const transaction = required(request.transaction, 'transaction');
  const bytes = transaction.toBinary();
  if (bytes.length > MAX_TRANSACTION_BYTES) {
    const sizes = `${bytes.length} bytes, and the chain takes at most ${MAX_TRANSACTION_BYTES}`;
    throw new GloamError('invalid_argument', `This transaction has ${sizes}.`);
  }
  const id = new TransactionId({ inner: sha256(bytes) });
  const release = holdNotes(call.wallet, transaction);
  await submit(call, bytes, id).catch((error: unknown) => {
    release();
    throw error;
  });
  setTimeout(release, HOLD_MS);
  const sent = { status: { case: 'broadcastSuccess', value: { id } } } as const;
  yield sent;
  if (!request.awaitDetection) return;
  const { expiryHeight = 0n } = transaction.body?.transactionParameters ?? {};
  const detectionHeight = yield* beatingUntil(detect(call, id, expiryHeight), sent);
  yield { status: { case: 'confirmed', value: { id, detectionHeight } } };
};
