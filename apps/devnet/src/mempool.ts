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
  /** The verdict is why the application rejects it, or undefined once it waits for a block. */
  | { hash: Uint8Array; verdict: Promise<string | undefined> };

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

  // Each is tried against the last block alone, so two spends of one note are both admitted. A block takes the first.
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
      return { hash: sha256(bytes), verdict: check(bytes) };
    },
    drain(include) {
      let size = 0;
      const tooMany = waiting.findIndex(({ bytes }) => (size += bytes.length) >= MAX_BLOCK_BYTES);
      const offered = waiting.splice(0, tooMany < 0 ? waiting.length : tooMany);
      const included = new Set(include(offered));
      for (const transaction of offered) if (!included.has(transaction)) seen.delete(keyOf(transaction.bytes));
    },
  };
}
