import { Code, ConnectError } from '@connectrpc/connect';
import type { NodeClient } from '@gloam/node';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { GetTxResponse } from '@penumbra-zone/protobuf/penumbra/util/tendermint_proxy/v1/tendermint_proxy_pb';
import { setTimeout as sleep } from 'node:timers/promises';

/** An admitted transaction is in the next block or the one after, unless a conflicting transaction spent its note. */
const MAX_WAIT_BLOCKS = 10n;
const POLL_INTERVAL_MS = 50;

export const heightOf = async (node: NodeClient): Promise<bigint> =>
  (await node.tendermint.getStatus({})).syncInfo?.latestBlockHeight ?? 0n;

export async function findTransaction(node: NodeClient, hash: Uint8Array): Promise<GetTxResponse | undefined> {
  try {
    return await node.tendermint.getTx({ hash });
  } catch (error) {
    const { code, rawMessage } = ConnectError.from(error);
    // This is how the node reports that no block holds the transaction.
    if (code === Code.Unavailable && rawMessage.includes('not found')) return undefined;
    throw error;
  }
}

/** Broadcasts a transaction and waits for its block. A rejection is an error that holds the node's reason. */
export async function submit(node: NodeClient, transaction: Uint8Array): Promise<GetTxResponse> {
  const { code, log, hash } = await node.tendermint.broadcastTxSync({ params: transaction });
  if (code !== 0n) throw new Error(`The node rejected the transaction: ${log}`);
  const deadlineHeight = (await heightOf(node)) + MAX_WAIT_BLOCKS;
  for (;;) {
    const isLate = (await heightOf(node)) > deadlineHeight;
    const found = await findTransaction(node, hash);
    if (found) return found;
    if (isLate) throw new Error(`No block took ${bytesToHex(hash)}. Another transaction may have spent its note.`);
    await sleep(POLL_INTERVAL_MS);
  }
}
