// The state machine: no timers and no network. Each call runs to its end, so a reader never sees half a block.
import type { JsonValue, Message } from '@bufbuild/protobuf';
import { encodeFrontier } from '@gloam/protocol/tree/frontier';
import { createTree, positionOf, rootOf as anchorOf } from '@gloam/protocol/tree/tree';
import { CompactBlock } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { createDelta, type StateDelta } from '../state/delta.ts';
import { type Jmt, rootOf } from '../state/jmt.ts';
import {
  anchorAt,
  CHAIN_ID,
  CURRENT_FMD,
  epochAt,
  HEIGHT,
  heightOfAnchor,
  PARAMETERS,
  PREVIOUS_FMD,
} from '../state/slots.ts';
import { createStore, type StateRead } from '../state/store.ts';
import type { Write } from '../state/update-proof.ts';
import { deliver } from '../transaction/checks.ts';
import type { DecodedTransaction } from '../transaction/decode.ts';
import { Rejection } from '../transaction/rejection.ts';
import { appendBlock } from './commitments.ts';
import { sealBlock, type SealedBlock } from './consensus.ts';
import { feeSwaps } from './fee-swaps.ts';
import { initChain } from './init.ts';
import { FROM_GENESIS, type Mint, mintNote } from './notes.ts';
import { payStakingRewards } from './staking.ts';

export interface Delivered {
  transaction: DecodedTransaction;
  events: Message[];
}

export interface Block {
  compact: CompactBlock;
  /** Absent from block 0, which CometBFT never sees. */
  sealed: SealedBlock | undefined;
  delivered: Delivered[];
  writes: Write[];
}

export interface Chain {
  /** The state after the last block. */
  state: StateRead;
  stateTree(): Jmt;
  /** By height. */
  blocks: readonly Block[];
  height(): bigint;
  frontier(): Uint8Array;
  /** Throws the `Rejection` that the transaction would get on top of the last block, and changes nothing. */
  tryOut(transaction: DecodedTransaction): void;
  /** Commits a block of those transactions that are still valid in this order, and of the faucet's notes. */
  produceBlock(contents: { transactions: readonly DecodedTransaction[]; mints: readonly Mint[]; time: Date }): Block;
}

function rotateFmdParameters(state: StateDelta, height: bigint): void {
  const meta = PARAMETERS.shieldedPoolParams.read(state).fmdMetaParams;
  if (meta?.algorithm.case !== 'fixedPrecisionBits' || height % meta.fmdGracePeriodBlocks !== 0n) return;
  PREVIOUS_FMD.write(state, CURRENT_FMD.read(state));
  CURRENT_FMD.write(state, { precisionBits: meta.algorithm.value, asOfBlockHeight: height });
}

function announceParameters(state: StateRead, compact: CompactBlock): void {
  const fees = PARAMETERS.feeParams.read(state);
  compact.appParametersUpdated = true;
  compact.fmdParameters = CURRENT_FMD.read(state);
  compact.gasPrices = fees.fixedGasPrices;
  compact.altGasPrices = fees.fixedAltGasPrices;
}

export function createChain(genesis: JsonValue): Chain {
  const store = createStore();
  const commitments = createTree();
  const blocks: Block[] = [];
  const openDelta = (): StateDelta => createDelta(store, positionOf(commitments));

  function commit(state: StateDelta, sealed: SealedBlock | undefined, delivered: Delivered[]): Block {
    const height = HEIGHT.read(state);
    const epoch = epochAt(height).read(state);
    const endsEpoch = height > 0n && height - epoch.startHeight + 1n >= PARAMETERS.sctParams.read(state).epochDuration;
    if (endsEpoch) payStakingRewards(state, epoch);
    epochAt(height + 1n).write(state, endsEpoch ? { index: epoch.index + 1n, startHeight: height + 1n } : epoch);

    const { payloads: statePayloads, nullifiers, firstPosition } = state.pending;
    const swapOutputs = feeSwaps(
      delivered.map(({ transaction }) => transaction.fee),
      height,
      firstPosition,
    );
    const roots = appendBlock(commitments, statePayloads, endsEpoch);
    const anchor = anchorOf(commitments);
    anchorAt(height).write(state, { inner: anchor });
    heightOfAnchor(anchor).write(state, height);

    const compact = new CompactBlock({
      height,
      statePayloads,
      nullifiers,
      swapOutputs,
      epochIndex: epoch.index,
      ...roots,
    });
    if (height === 0n) announceParameters(state, compact);
    const block = { compact, sealed, delivered, writes: state.apply() };
    blocks.push(block);
    return block;
  }

  const first = openDelta();
  initChain(first, genesis);
  commit(first, undefined, []);

  return {
    state: store,
    stateTree: () => store.tree(),
    blocks,
    height: () => BigInt(blocks.length - 1),
    frontier: () => encodeFrontier(commitments),
    tryOut: transaction => void deliver(openDelta(), transaction),
    produceBlock({ transactions, mints, time }) {
      const height = BigInt(blocks.length);
      let state = openDelta();
      HEIGHT.write(state, height);
      const delivered: Delivered[] = [];
      for (const transaction of transactions) {
        try {
          state = deliver(state, transaction);
          delivered.push({ transaction, events: state.pending.events.splice(0) });
        } catch (error) {
          if (!(error instanceof Rejection)) throw error;
        }
      }
      for (const mint of mints) mintNote(state, mint, FROM_GENESIS);
      rotateFmdParameters(state, height);
      const sealed = sealBlock(blocks.at(-1)?.sealed, {
        chainId: CHAIN_ID.read(store),
        appHash: rootOf(store.tree()),
        txs: delivered.map(({ transaction }) => transaction.bytes),
        now: time,
      });
      return commit(state, sealed, delivered);
    },
  };
}
