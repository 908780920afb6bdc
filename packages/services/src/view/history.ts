import { nodeError, READ_TIMEOUT_MS, troubleOf } from '@gloam/node';
import { GloamError, type ViewContext, viewTransaction } from '@gloam/protocol';
import { idOf } from '@gloam/storage';
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionId } from '@penumbra-zone/protobuf/penumbra/core/txhash/v1/txhash_pb';
import { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { withHeartbeat } from '../heartbeat.ts';
import { required, type WalletCall } from '../state/call.ts';
import { waitFor } from '../state/changes.ts';
import type { Transactions } from '../state/records.ts';
import { byNullifier, viewContextOf } from '../state/view-context.ts';
import type { OpenWallet } from '../state/wallet.ts';
import { requireHistory } from '../state/whole-history.ts';
import type { View } from './methods.ts';

const ID_BYTES = 32;

async function readHistory(wallet: OpenWallet): Promise<{ transactions: Transactions; context: ViewContext }> {
  // Read in this order, the notes are never older than the transactions that spend them.
  const transactions = await wallet.transactions();
  const records = await wallet.records();

  const claims = byNullifier(
    [...transactions.values()].flatMap(({ id, transaction }) =>
      (transaction?.body?.actions ?? []).flatMap(({ action }) =>
        action.case === 'swapClaim' ? { id, nullifier: action.value.body?.nullifier } : [],
      ),
    ),
  );
  const context: ViewContext = {
    ...viewContextOf(wallet.viewingKey, records),
    claimByNullifier: nullifier => claims.get(idOf(nullifier))?.id,
  };
  return { transactions, context };
}

const viewed = ({ id, height, transaction }: TransactionInfo, context: ViewContext): TransactionInfo =>
  new TransactionInfo({ id, height, transaction, ...(transaction && viewTransaction(transaction, context)) });

/**
 * Oldest first. Both bounds are inclusive, as in the protocol's own view server.
 *
 * With the header `gloam-follow: true` and no end height, the stream stays open. A message with no transaction then
 * ends each batch, the history being the first, and is repeated while nothing arrives.
 */
export const transactionInfo: View['transactionInfo'] = async function* (request, call) {
  const { wallet, signal, header } = call;
  const { startHeight, endHeight } = request;
  const follows = header?.get('gloam-follow') === 'true' && endHeight === 0n;
  // Sync may fetch a transaction after later ones, so sent transactions are tracked by id and not by height.
  const sent = new Set<string>();
  const isAsked = (height: bigint): boolean => height >= startHeight && (!endHeight || height <= endHeight);
  const unsent = (transactions: Transactions): TransactionInfo[] =>
    [...transactions.values()]
      .filter(({ id, height }) => isAsked(height) && !sent.has(idOf(id)))
      .sort((a, b) => Number(a.height - b.height));

  await requireHistory(call, isAsked);
  for (;;) {
    const { transactions, context } = await readHistory(wallet);
    for (const info of unsent(transactions)) {
      sent.add(idOf(info.id));
      yield { txInfo: viewed(info, context) };
    }
    if (!follows) return;
    yield {};
    const arrival = waitFor(wallet, signal, async () => unsent(await wallet.transactions())[0]);
    yield* withHeartbeat(arrival, {});
  }
};

async function fetchTransaction({ wallet: { node }, signal }: WalletCall, id: TransactionId): Promise<TransactionInfo> {
  const options = { signal, timeoutMs: READ_TIMEOUT_MS };
  // The node has no distinct error code for a transaction that it does not know.
  const reply = await node.tendermint.getTx({ hash: id.inner }, options).catch((error: unknown) => {
    signal.throwIfAborted();
    if ((troubleOf(error)?.trouble ?? 'missing-method') !== 'missing-method') throw nodeError(error, node.url);
  });
  if (!reply || !equalBytes(sha256(reply.tx), id.inner)) {
    throw new GloamError('not_found', 'Neither the wallet nor its node knows a transaction with that id.');
  }
  return new TransactionInfo({ id, height: reply.height, transaction: Transaction.fromBinary(reply.tx) });
}

export const transactionInfoByHash: View['transactionInfoByHash'] = async (request, call) => {
  const id = required(request.id, 'transaction id');
  if (id.inner.length !== ID_BYTES) {
    throw new GloamError('invalid_argument', `A transaction id has ${ID_BYTES} bytes, not ${id.inner.length}.`);
  }
  const { transactions, context } = await readHistory(call.wallet);
  return { txInfo: viewed(transactions.get(idOf(id)) ?? (await fetchTransaction(call, id)), context) };
};
