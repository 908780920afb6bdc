// Fetches the transactions of every block that has any, once for all wallets. Each wallet keeps only its own, and
// the requests do not depend on which those are.
import { fetchTransactions, type Priority } from '@gloam/node';
import { logFailure } from '@gloam/protocol';
import { sha256 } from '@noble/hashes/sha2.js';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { type Connection, callContextOf } from './context.ts';
import type { History } from './history.ts';
import type { AssetNames } from './names.ts';
import { createRetryQueue, inParallel, type RetryQueue } from './retry-queue.ts';

export interface HistoryFetcher {
  /** Fetches the backlog, newest block first. Resolves after the first attempt, which may take hours. */
  start(): Promise<void>;
  /** For new blocks at the tip. Resolves after the first attempt at each. */
  fetchNow(heights: number[]): Promise<void>;
  retry: RetryQueue['retry'];
}

export function createHistoryFetcher(connection: Connection, histories: History[], names: AssetNames): HistoryFetcher {
  const onError = logFailure('Could not fetch the transactions of a block');
  const backlog = createRetryQueue(connection, onError);
  const fresh = createRetryQueue(connection, onError);
  const isWanted = (height: number): boolean => histories.some(history => history.isWanted(height));
  let fetched = 0;

  /** Returns false if the block has to be fetched again. */
  async function fetchBlock(height: number, priority: Priority): Promise<boolean> {
    if (!isWanted(height)) return true;
    const found = await fetchTransactions(
      { ...callContextOf(connection), node: connection.node.at(priority) },
      BigInt(height),
    );
    const transactions = found.map(bytes => ({
      id: new Uint8Array(sha256(bytes)),
      transaction: Transaction.fromBinary(bytes),
    }));
    for (const { transaction } of transactions) names.learnFrom(transaction);
    for (const history of histories) history.addTransactions(height, transactions);
    if (isWanted(height)) return false;
    fetched++;
    return true;
  }

  async function fetchBacklog(): Promise<boolean> {
    for (;;) {
      const fetchedBefore = fetched;
      const heights = [...new Set(histories.flatMap(history => history.wanted()))].sort((a, b) => b - a);
      if (heights.length === 0) return true;
      try {
        await inParallel(heights, height => fetchBlock(height, 'history'));
      } catch (error) {
        connection.signal.throwIfAborted();
        // If this pass fetched some blocks before it failed, the loop starts another at once.
        onError(error);
      }
      if (fetched === fetchedBefore) return false;
    }
  }

  return {
    start: () => {
      backlog.add('backlog', fetchBacklog);
      return backlog.tried();
    },
    fetchNow(heights) {
      for (const height of heights) fresh.add(String(height), () => fetchBlock(height, 'read'));
      return fresh.tried();
    },
    retry() {
      backlog.retry();
      fresh.retry();
    },
  };
}
