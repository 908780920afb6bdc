// What the components do in a block, in the real application's order (penumbra-sdk-app, app/mod.rs).
import type { Message } from '@bufbuild/protobuf';
import { CompactBlock } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { EventProposalSubmit } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { endDexBlock } from '../dex/index.ts';
import { endGovernanceEpoch, finishDueProposals } from '../governance/outcomes.ts';
import { applyDueChange } from '../governance/parameter-change.ts';
import { parameterChangeAt, paymentsDue, proposalSlots } from '../governance/slots.ts';
import { endStakingEpoch } from '../stake/end-epoch.ts';
import { trackUptime } from '../stake/lifecycle.ts';
import { EARLY_END } from '../stake/slots.ts';
import type { StateDelta } from '../state/delta.ts';
import { CURRENT_FMD, currentEpoch, epochAt, HEIGHT, PARAMETERS, PREVIOUS_FMD } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import { deliver } from '../transaction/checks.ts';
import { type DecodedTransaction, decodeTransaction } from '../transaction/decode.ts';
import { Rejection } from '../core/rejection.ts';
import { FROM_GENESIS, type Mint, mintNote } from '../core/notes.ts';

export interface Delivered {
  transaction: DecodedTransaction;
  events: Message[];
}

/** A block that has run, but is in neither the store nor the commitment tree. */
export interface BlockRun {
  state: StateDelta;
  /** The community pool's transactions. They come first, and CometBFT never sees them. */
  payments: Delivered[];
  delivered: Delivered[];
  /** Its block and epoch roots are not set yet. */
  compact: CompactBlock;
  endsEpoch: boolean;
}

function rotateFmdParameters(state: StateDelta, height: bigint): void {
  const meta = PARAMETERS.shieldedPoolParams.read(state).fmdMetaParams;
  if (meta?.algorithm.case !== 'fixedPrecisionBits' || height % meta.fmdGracePeriodBlocks !== 0n) return;
  PREVIOUS_FMD.write(state, CURRENT_FMD.read(state));
  CURRENT_FMD.write(state, { precisionBits: meta.algorithm.value, asOfBlockHeight: height });
}

function gasPrices(state: StateRead): Pick<CompactBlock, 'gasPrices' | 'altGasPrices'> {
  const { fixedGasPrices, fixedAltGasPrices } = PARAMETERS.feeParams.read(state);
  return { gasPrices: fixedGasPrices, altGasPrices: fixedAltGasPrices };
}

/** Block 0, from the state that the genesis wrote. */
export function genesisBlock(state: StateDelta): BlockRun {
  epochAt(1n).write(state, currentEpoch(state));
  const compact = new CompactBlock({
    statePayloads: state.pending.payloads,
    appParametersUpdated: true,
    fmdParameters: CURRENT_FMD.read(state),
    ...gasPrices(state),
  });
  return { state, payments: [], delivered: [], compact, endsEpoch: false };
}

function endEpochIfDue(state: StateDelta, height: bigint): boolean {
  const epoch = currentEpoch(state);
  const isFull = height - epoch.startHeight + 1n >= PARAMETERS.sctParams.read(state).epochDuration;
  const isDue = isFull || EARLY_END.find(state) === height;
  if (isDue) {
    endGovernanceEpoch(state);
    endStakingEpoch(state, epoch);
  }
  epochAt(height + 1n).write(state, isDue ? { index: epoch.index + 1n, startHeight: height + 1n } : epoch);
  return isDue;
}

/** Runs the next block on `before`: each transaction that is still valid in this order, then the faucet's notes. */
export function runBlock(
  before: StateDelta,
  transactions: readonly DecodedTransaction[],
  mints: readonly Mint[],
): BlockRun {
  let state = before;
  const deliverValid = (offered: readonly DecodedTransaction[]): Delivered[] =>
    offered.flatMap(transaction => {
      // Only the events of transactions are kept.
      state.pending.events.length = 0;
      try {
        state = deliver(state, transaction);
        return [{ transaction, events: [...state.pending.events] }];
      } catch (error) {
        // A transaction that has become invalid, such as a second spend of one note, is left out of the block.
        if (error instanceof Rejection) return [];
        throw error;
      }
    });

  const height = HEIGHT.read(state) + 1n;
  HEIGHT.write(state, height);
  const parametersChanged = applyDueChange(state);
  trackUptime(state);
  const payments = deliverValid(
    paymentsDue(state, height).map(id => decodeTransaction(proposalSlots(id).payment.read(state).toBinary())),
  );
  const delivered = deliverValid(transactions);
  const events = [...payments, ...delivered].flatMap(each => each.events);
  for (const mint of mints) mintNote(state, mint, FROM_GENESIS);

  rotateFmdParameters(state, height);
  const swapOutputs = endDexBlock(state, events);
  finishDueProposals(state);
  const endsEpoch = endEpochIfDue(state, height);
  const compact = new CompactBlock({
    height,
    statePayloads: state.pending.payloads,
    nullifiers: state.pending.nullifiers,
    swapOutputs,
    epochIndex: currentEpoch(state).index,
    proposalStarted: events.some(event => event instanceof EventProposalSubmit),
    // The flag is set even for a scheduled change that no longer applies. A change that does apply puts the gas prices
    // in the block, whichever parameter it changed.
    appParametersUpdated: parameterChangeAt(height).find(state) !== undefined,
    ...(parametersChanged && gasPrices(state)),
  });
  return { state, payments, delivered, compact, endsEpoch };
}
