// The DEX's end-of-block processing, in the real application's order (penumbra-sdk-dex, component/dex.rs).
import type { Message } from '@bufbuild/protobuf';
import { ONE, toAmount } from '@gloam/protocol';
import { BatchSwapOutputData } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { StateDelta } from '../state/delta.ts';
import { epochAt, HEIGHT, PARAMETERS } from '../state/slots.ts';
import { type Asset, ascending, type Pair, pairMessage, STAKING } from '../core/assets.ts';
import { changeBalance } from './balances.ts';
import { type Batch, workOf } from './block-work.ts';
import { allPositions, closePosition, isOpen, MAX_RESERVE, type Position } from './positions.ts';
import { executionMessage, routeAndFill, routingOf } from './router.ts';
import { arbitrageAt, batchAt, executionAt } from './slots.ts';

const FLASH_LOAN = { asset: STAKING, amount: (1n << 64n) - 1n };
const MAX_RECENT_ASSETS = 10;

/** The two directions are not netted: each trades against positions, asset 1 first. */
function swapBatch(state: StateDelta, { pair, deltas }: Batch): BatchSwapOutputData {
  const height = HEIGHT.read(state);
  const routing = routingOf(state);
  routing.fixedCandidates = [...routing.fixedCandidates, ...pair];

  function sell(asset: Asset, delta: bigint, wanted: Asset): { unfilled: bigint; bought: bigint } {
    const execution = routeAndFill(
      state,
      { asset, amount: delta < MAX_RESERVE ? delta : MAX_RESERVE },
      wanted,
      routing,
    );
    if (execution.traces.length > 0) executionAt(height, asset, wanted).write(state, executionMessage(execution));
    return { unfilled: delta - execution.input.amount, bought: execution.output.amount };
  }
  const first = sell(pair[0], deltas[0], pair[1]);
  const second = sell(pair[1], deltas[1], pair[0]);
  changeBalance(state, pair[0], -(first.unfilled + second.bought));
  changeBalance(state, pair[1], -(second.unfilled + first.bought));

  const epoch = epochAt(height).read(state);
  const output = new BatchSwapOutputData({
    tradingPair: pairMessage(pair),
    delta1: toAmount(deltas[0]),
    delta2: toAmount(deltas[1]),
    lambda1: toAmount(second.bought),
    lambda2: toAmount(first.bought),
    unfilled1: toAmount(first.unfilled),
    unfilled2: toAmount(second.unfilled),
    height,
    sctPositionPrefix: (epoch.index << 32n) | ((height - epoch.startHeight) << 16n),
  });
  batchAt(height, pair).write(state, output);
  return output;
}

/** Trades borrowed staking tokens round every cycle that gives back more, and burns the profit. */
function arbitrage(state: StateDelta, touchedPairs: readonly Pair[]): void {
  const { fixedCandidates, maxHops, budget } = routingOf(state);
  const recent = [...new Set(touchedPairs.flat())].filter(asset => !fixedCandidates.includes(asset));
  const routing = {
    fixedCandidates: [...fixedCandidates, ...recent.slice(0, MAX_RECENT_ASSETS)],
    // One hop out of the staking token, and one back.
    maxHops: maxHops + 2,
    budget,
    priceLimit: ONE,
  };
  // Rounding can turn a cycle that looked profitable into a loss, so do a dry run on a fork first.
  const trial = routeAndFill(state.fork(), FLASH_LOAN, STAKING, routing);
  if (trial.output.amount <= trial.input.amount) return;
  const execution = routeAndFill(state, FLASH_LOAN, STAKING, routing);
  arbitrageAt(HEIGHT.read(state)).write(state, executionMessage(execution));
  changeBalance(state, STAKING, execution.input.amount - execution.output.amount);
}

/** When a pair has too many positions, closes those that are among the lowest in both reserves. */
function evict(state: StateDelta, [first, second]: Pair): void {
  const open = allPositions(state).filter(each => isOpen(each) && each.pair[0] === first && each.pair[1] === second);
  const excess = Math.max(0, open.length - PARAMETERS.dexParams.read(state).maxPositionsPerPair);
  const lowestIn = (side: 'r1' | 'r2'): Position[] =>
    open
      .toSorted((a, b) => ascending(a.reserves[side], b.reserves[side]) || Buffer.compare(a.id, b.id))
      .slice(0, excess);
  const lowInSecond = lowestIn('r2');
  for (const position of lowestIn('r1')) if (lowInSecond.includes(position)) closePosition(state, position.id);
}

/** Runs a block's swaps, given the events of its transactions, and returns the outputs for its compact block. */
export function endDexBlock(state: StateDelta, events: readonly Message[]): BatchSwapOutputData[] {
  const { batches, fees, touchedPairs, pairsWithNewPositions, toClose } = workOf(events);
  for (const { asset, amount } of fees) changeBalance(state, asset, amount);
  const outputs = batches.map(batch => swapBatch(state, batch));
  arbitrage(state, touchedPairs);
  for (const pair of pairsWithNewPositions) evict(state, pair);
  // Closing comes last, so that a position opened and closed in one block can still trade in that block.
  for (const id of toClose) closePosition(state, id);
  return outputs;
}
