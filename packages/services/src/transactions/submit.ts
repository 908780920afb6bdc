// Requests to a node about one transaction. Each may go unanswered, which is not the same as "no".
//
// Callers repeat a request that fails. The failure is not logged, since its time would date the transaction.
import { Code, ConnectError } from '@connectrpc/connect';
import { StalePlan } from '@gloam/protocol/plan';

import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { type NodeClient, nodeError, READ_TIMEOUT_MS, troubleOf } from '@gloam/node';

/** An `Error` is the node's refusal, with a message for the user. */
export type BroadcastReply = 'accepted' | 'unknown' | Error;

const TIMEOUT_MS = 20_000;

/** The codes that mean a refusal. Any other may come from a proxy in front of a node that has the transaction. */
const TURNED_AWAY = [Code.InvalidArgument, Code.PermissionDenied, Code.Unauthenticated];

/** The chain's errors for a plan that went stale between its last review and its broadcast. */
const STALENESS: [RegExp, string][] = [
  [/prepared for epoch/, 'the epoch has ended'],
  [/auction MUST start in the future/, "the auction's first block has come"],
  [/fee must be greater than or equal to the transaction base price/, 'gas prices have risen'],
  [/nullifier .* was already spent/, 'a note or swap in it has been spent'],
];

function refusal(log: string, nodeUrl: string): Error {
  const staleness = STALENESS.find(([pattern]) => pattern.test(log))?.[1];
  if (staleness) return new StalePlan(`The node refused the transaction, because ${staleness} since it was planned.`);
  return nodeError(new ConnectError(`The node refused the transaction: ${log}`, Code.FailedPrecondition), nodeUrl);
}

/**
 * Broadcasts the transaction once. Sending the same bytes again cannot pay twice. If a gateway rejects a repeat, that
 * proves nothing about the earlier broadcast.
 */
export async function submit(
  node: NodeClient,
  transaction: Transaction,
  { signal, isRepeat }: { signal: AbortSignal; isRepeat: boolean },
): Promise<BroadcastReply> {
  try {
    const params = transaction.toBinary();
    const { code, log } = await node
      .at('broadcast')
      .tendermint.broadcastTxSync({ params }, { signal, timeoutMs: TIMEOUT_MS });
    return code === 0n ? 'accepted' : refusal(log, node.url);
  } catch (error) {
    signal.throwIfAborted();
    const trouble = troubleOf(error);
    const isTurnedAway = trouble && !isRepeat && ['refused', 'missing-method'].includes(trouble.trouble);
    if (trouble) return isTurnedAway ? nodeError(trouble, node.url) : 'unknown';
    const { code, rawMessage } = ConnectError.from(error);
    if (rawMessage.includes('already exists in cache')) return 'accepted';
    return TURNED_AWAY.includes(code) || rawMessage.includes('Tx too large')
      ? refusal(rawMessage, node.url)
      : 'unknown';
  }
}

/** The height at which the node says that the chain included a transaction. */
export async function lookUp(
  node: NodeClient,
  id: string,
  signal: AbortSignal,
): Promise<bigint | 'absent' | 'unknown'> {
  try {
    const options = { signal, timeoutMs: READ_TIMEOUT_MS };
    return (await node.at('check').tendermint.getTx({ hash: hexToBytes(id) }, options)).height || 'absent';
  } catch (error) {
    signal.throwIfAborted();
    return /\) not found/.test(ConnectError.from(error).rawMessage) ? 'absent' : 'unknown';
  }
}

/**
 * Fetches the transaction with this id, if the node has it. The id is the hash of its bytes, so the node cannot
 * substitute another.
 */
export async function fetchById(node: NodeClient, id: string, signal: AbortSignal): Promise<Transaction | undefined> {
  try {
    const { tx } = await node
      .at('check')
      .tendermint.getTx({ hash: hexToBytes(id) }, { signal, timeoutMs: READ_TIMEOUT_MS });
    return bytesToHex(sha256(tx)) === id ? Transaction.fromBinary(tx) : undefined;
  } catch {
    signal.throwIfAborted();
    // The outcome stays unknown, and `verify` asks again.
    return undefined;
  }
}
