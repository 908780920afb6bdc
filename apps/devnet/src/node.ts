// A node: the chain, its mempool, and the faucet's notes that are waiting for a block.
import type { JsonValue } from '@bufbuild/protobuf';
import { EventEmitter, once } from 'node:events';
import { type Chain, type ChainOptions, createChain } from './chain/chain.ts';
import type { Mint } from './core/notes.ts';
import type { ProofCheck } from './core/proof.ts';
import { createFaults, type Faults } from './faults.ts';
import { createMempool, type Mempool } from './mempool.ts';

export interface Node {
  chain: Chain;
  mempool: Mempool;
  faults: Faults;
  /** Does nothing while the chain is halted. */
  produceBlock(): void;
  /** Resolves when the next block is committed. */
  nextBlock(signal: AbortSignal): Promise<void>;
  /** Resolves with the height of the block that holds the note. */
  mint(note: Mint, signal: AbortSignal): Promise<bigint>;
}

export function createNode(genesis: JsonValue, options: ChainOptions & { checkProof?: ProofCheck } = {}): Node {
  const chain = createChain(genesis, options);
  const mempool = createMempool(chain, options.checkProof);
  const faults = createFaults(() => chain.height());
  const mints: Mint[] = [];
  const events = new EventEmitter().setMaxListeners(Infinity);

  async function nextBlock(signal: AbortSignal): Promise<void> {
    await once(events, 'block', { signal });
  }

  return {
    chain,
    mempool,
    faults,
    nextBlock,
    produceBlock() {
      if (faults.strike(['halt'])) return;
      mempool.drain(transactions => {
        const block = chain.produceBlock({ transactions, mints: mints.splice(0), time: new Date() });
        return block.delivered.map(({ transaction }) => transaction);
      });
      events.emit('block');
    },
    async mint(note, signal) {
      const height = chain.height() + 1n;
      mints.push(note);
      await nextBlock(signal);
      return height;
    },
  };
}
