// Hands a transaction to the node, and learns whether the chain has it.
import { Code, ConnectError } from '@connectrpc/connect';
import { GloamError } from '@gloam/protocol/errors';
import { StalePlan } from '@gloam/protocol/plan/stale';
import * as tables from '@gloam/storage/tables';
import type { TransactionId } from '@penumbra-zone/protobuf/penumbra/core/txhash/v1/txhash_pb';
import type { BroadcastTxSyncResponse } from '@penumbra-zone/protobuf/penumbra/util/tendermint_proxy/v1/tendermint_proxy_pb';
import type { WalletCall } from '../call.ts';
import { isUnreachable, nodeError } from '../node/errors.ts';

const TIMEOUT_MS = 20_000;
const RETRY_DELAYS_MS = [250, 1000];

/** What the chain says when a plan went stale between its last review and its broadcast. */
const STALENESS: [RegExp, string][] = [
  [/prepared for epoch/, 'the epoch has ended'],
  [/fee must be greater than or equal to the transaction base price/, 'gas prices have risen'],
  [/nullifier .* was already spent/, 'a note or swap in it has been spent'],
];

/** The height at which the chain included a transaction, if the wallet or the node knows of one. */
export async function includedAt({ wallet, signal }: WalletCall, id: TransactionId): Promise<bigint | undefined> {
  const known = await wallet.database.get(tables.transactions, tables.idOf(id));
  if (known) return known.height;
  const reply = await wallet.node.tendermint
    .getTx({ hash: id.inner }, { signal, timeoutMs: TIMEOUT_MS })
    .catch(() => undefined);
  return reply?.height || undefined;
}

/** Sending the same bytes again cannot pay twice, so a request or a reply that is lost is simply repeated. */
export async function submit(call: WalletCall, bytes: Uint8Array, id: TransactionId): Promise<void> {
  const { wallet, signal } = call;
  for (let attempt = 0; ; attempt++) {
    let verdict: BroadcastTxSyncResponse;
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
    const staleness = STALENESS.find(([pattern]) => pattern.test(verdict.log))?.[1];
    if (staleness) throw new StalePlan(`The node refused the transaction, because ${staleness} since it was planned.`);
    const refusal = new ConnectError(`The node refused the transaction: ${verdict.log}`, Code.FailedPrecondition);
    throw nodeError(refusal, wallet.node.url);
  }
}
