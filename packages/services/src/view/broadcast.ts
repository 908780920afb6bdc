import { Code, ConnectError } from '@connectrpc/connect';
import { GloamError } from '@gloam/protocol/errors';
import { MAX_TRANSACTION_BYTES } from '@gloam/protocol/plan/limits';
import * as tables from '@gloam/storage/tables';
import { sha256 } from '@noble/hashes/sha2.js';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionId } from '@penumbra-zone/protobuf/penumbra/core/txhash/v1/txhash_pb';
import { required, type WalletCall } from '../call.ts';
import { isUnreachable, nodeError } from '../node/errors.ts';
import { waitFor } from '../wallet/changes.ts';
import type { Wallet } from '../wallet/wallet.ts';
import type { View } from './methods.ts';

const TIMEOUT_MS = 20_000;
/** If the transaction is dropped, its notes can be planned with again after this long. */
const RESERVE_MS = 60_000;
const RETRY_DELAYS_MS = [250, 1000];
/** Sync sees only transactions that concern the wallet. For any other, the node is asked this often. */
const ASK_EVERY_BLOCKS = 3n;
const GIVE_UP_AFTER_BLOCKS = 120n;

/** The height at which the chain included a transaction, if the wallet or the node knows of one. */
async function includedAt({ wallet, signal }: WalletCall, id: TransactionId): Promise<bigint | undefined> {
  const known = await wallet.database.get(tables.transactions, tables.idOf(id));
  if (known) return known.height;
  const reply = await wallet.node.tendermint
    .getTx({ hash: id.inner }, { signal, timeoutMs: TIMEOUT_MS })
    .catch(() => undefined);
  return reply?.height || undefined;
}

/** Sending the same bytes again cannot pay twice, so a request or a reply that is lost is simply repeated. */
async function submit(call: WalletCall, bytes: Uint8Array, id: TransactionId): Promise<void> {
  const { wallet, signal } = call;
  for (let attempt = 0; ; attempt++) {
    let verdict;
    try {
      verdict = await wallet.node.tendermint.broadcastTxSync({ params: bytes }, { signal, timeoutMs: TIMEOUT_MS });
    } catch (error) {
      signal.throwIfAborted();
      const { code, rawMessage } = ConnectError.from(error);
      if (rawMessage.includes('already exists in cache')) return;
      if (!isUnreachable(error) && code !== Code.DeadlineExceeded) throw nodeError(error, wallet.node.url);
      const delay = RETRY_DELAYS_MS[attempt];
      if (delay === undefined) {
        throw new GloamError(
          'unavailable',
          'Gloam cannot reach its node, so it cannot tell whether the transaction arrived. ' +
            'Sending this same transaction again is safe. Check the history before making a new one.',
        );
      }
      await new Promise(resolve => setTimeout(resolve, delay));
      continue;
    }
    // A transaction that is already in a block is refused for spending its own notes.
    if (verdict.code === 0n || (await includedAt(call, id))) return;
    const refusal = new ConnectError(`The node refused the transaction: ${verdict.log}`, Code.FailedPrecondition);
    throw nodeError(refusal, wallet.node.url);
  }
}

function reserveNotes({ spending }: Wallet, transaction: Transaction): void {
  for (const [nullifier, until] of spending) if (until < Date.now()) spending.delete(nullifier);
  for (const { action } of transaction.body?.actions ?? []) {
    if (action.case === 'spend') spending.set(tables.idOf(action.value.body?.nullifier), Date.now() + RESERVE_MS);
  }
}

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
  await submit(call, bytes, id);
  reserveNotes(call.wallet, transaction);
  yield { status: { case: 'broadcastSuccess', value: { id } } };
  if (!request.awaitDetection) return;
  const detectionHeight = await detect(call, id, transaction.body?.transactionParameters?.expiryHeight ?? 0n);
  yield { status: { case: 'confirmed', value: { id, detectionHeight } } };
};
