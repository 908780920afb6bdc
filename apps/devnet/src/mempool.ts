// CometBFT's mempool, as a client sees it.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { Chain } from './chain/chain.ts';
import { MAX_BLOCK_BYTES } from './chain/consensus.ts';
import { checkStateless } from './transaction/checks.ts';
import { type DecodedTransaction, decodeTransaction } from './transaction/decode.ts';
import type { ProofCheck } from './core/proof.ts';
import { Rejection } from './core/rejection.ts';

const MAX_TRANSACTION_BYTES = 96 * 1024;

export type Admission =
  /** Refused before the application saw it. */
  | { refused: string }
  /** `rejection` resolves to the application's reason for rejecting it, or to undefined once it is in the mempool. */
  | { hash: Uint8Array; rejection: Promise<string | undefined> };

export interface Mempool {
  submit(bytes: Uint8Array): Admission;
  /** Offers the oldest transactions that fit in a block to `include`, which returns those that it took. */
  drain(include: (offered: DecodedTransaction[]) => DecodedTransaction[]): void;
}

export function createMempool(chain: Chain, checkProof?: ProofCheck): Mempool {
  const waiting: DecodedTransaction[] = [];
  /** Every transaction being checked, waiting or committed. A rejected one is forgotten, and may be sent again. */
  const seen = new Set<string>();
  const keyOf = (bytes: Uint8Array): string => bytesToHex(sha256(bytes));

  // A transaction is checked against the last block only, so two spends of one note are both admitted. The block
  // includes the first.
  async function check(bytes: Uint8Array): Promise<string | undefined> {
    try {
      const transaction = decodeTransaction(bytes);
      await checkStateless(transaction, checkProof);
      chain.tryOut(transaction);
      waiting.push(transaction);
      return undefined;
    } catch (error) {
      seen.delete(keyOf(bytes));
      if (error instanceof Rejection) return error.message;
      throw error;
    }
  }

  return {
    submit(bytes) {
      if (bytes.length > MAX_TRANSACTION_BYTES) {
        return { refused: `Tx too large. Max size is ${MAX_TRANSACTION_BYTES}, but got ${bytes.length}` };
      }
      if (seen.has(keyOf(bytes))) return { refused: 'tx already exists in cache' };
      seen.add(keyOf(bytes));
      return { hash: sha256(bytes), rejection: check(bytes) };
    },
    drain(include) {
      let size = 0;
      let count = 0;
      for (const { bytes } of waiting) {
        size += bytes.length;
        if (size >= MAX_BLOCK_BYTES) break;
        count++;
      }
      const offered = waiting.splice(0, count);
      const included = new Set(include(offered));
      for (const transaction of offered) if (!included.has(transaction)) seen.delete(keyOf(transaction.bytes));
    },
  };
}
