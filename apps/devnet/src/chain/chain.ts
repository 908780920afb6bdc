// The state machine, with no timers and no network. Every call is synchronous, so a reader never sees half a block.
import type { JsonValue } from '@bufbuild/protobuf';
import { createTree, encodeFrontier, positionOf, rootOf as anchorOf, validatorSetOf } from '@gloam/protocol';
import type { CompactBlock } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { addLiquidity } from '../dex/liquidity.ts';
import { activeValidators, validatorInfo } from '../stake/validators.ts';
import { createDelta, type StateDelta } from '../state/delta.ts';
import { type Jmt, rootOf } from '../state/jmt.ts';
import { anchorAt, CHAIN_ID, heightOfAnchor } from '../state/slots.ts';
import { createStore, type StateRead } from '../state/store.ts';
import type { Write } from '../state/update-proof.ts';
import { deliver } from '../transaction/checks.ts';
import type { DecodedTransaction } from '../transaction/decode.ts';
import { appendBlock } from '../core/commitments.ts';
import { HONEST, sealBlock, type SealedBlock, type Signer, votersFor } from './consensus.ts';
import { initChain } from './init.ts';
import type { Mint } from '../core/notes.ts';
import { type BlockRun, genesisBlock, runBlock } from './run-block.ts';

export interface Block extends Pick<BlockRun, 'payments' | 'delivered'> {
  compact: CompactBlock;
  /** Absent from block 0, which CometBFT never sees. */
  sealed: SealedBlock | undefined;
  writes: Write[];
}

export interface Chain {
  /** The state after the last block. */
  state: StateRead;
  stateTree(): Jmt;
  /** Indexed by height. */
  blocks: readonly Block[];
  height(): bigint;
  frontier(): Uint8Array;
  /** A scratch copy of the state. */
  fork(): StateDelta;
  /** Throws the `Rejection` that the transaction would get on top of the last block, and changes nothing. */
  tryOut(transaction: DecodedTransaction): void;
  /** Commits a block with the faucet's notes and each transaction that is still valid when they run in this order. */
  produceBlock(contents: { transactions: readonly DecodedTransaction[]; mints: readonly Mint[]; time: Date }): Block;
}

export interface ChainOptions {
  liquidity?: boolean;
  signer?: Signer;
}

export function createChain(genesis: JsonValue, { liquidity = false, signer = HONEST }: ChainOptions = {}): Chain {
  const store = createStore();
  const commitments = createTree();
  const blocks: Block[] = [];
  const openDelta = (): StateDelta => createDelta(store, positionOf(commitments));

  function commit({ state, payments, delivered, compact, endsEpoch }: BlockRun, sealed?: SealedBlock): Block {
    Object.assign(compact, appendBlock(commitments, compact.statePayloads, endsEpoch));
    const anchor = anchorOf(commitments);
    anchorAt(compact.height).write(state, { inner: anchor });
    heightOfAnchor(anchor).write(state, compact.height);
    const block = { compact, sealed, payments, delivered, writes: state.apply() };
    blocks.push(block);
    return block;
  }

  const first = openDelta();
  initChain(first, genesis);
  if (liquidity) addLiquidity(first);
  commit(genesisBlock(first));

  return {
    state: store,
    stateTree: () => store.tree(),
    blocks,
    height: () => BigInt(blocks.length - 1),
    frontier: () => encodeFrontier(commitments),
    fork: openDelta,
    tryOut: transaction => void deliver(openDelta(), transaction),
    produceBlock({ transactions, mints, time }) {
      const run = runBlock(openDelta(), transactions, mints);
      const { sealed: previous, compact } = blocks.at(-1)!;
      const staked = () => validatorSetOf(activeValidators(store).map(identity => validatorInfo(store, identity)!));
      const contents = {
        chainId: CHAIN_ID.read(store),
        appHash: rootOf(store.tree()),
        txs: run.delivered.map(({ transaction }) => transaction.bytes),
        now: time,
        // Powers change only when an epoch ends.
        nextVoters: previous && !compact.epochRoot ? previous.nextVoters : votersFor(signer, staked()),
      };
      return commit(run, sealBlock(previous, contents, signer));
    },
  };
}
