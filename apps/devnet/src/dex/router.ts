import { SwapExecution } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { StateDelta } from '../state/delta.ts';
import { PARAMETERS } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import { type Asset, assetOf, type AssetAmount, valueMessage } from '../core/assets.ts';
import { fillRoute, priceOf, type Trace } from './fill-route.ts';
import { type Routing, searchPath } from './path-search.ts';
import { bookOf, closePosition, writePosition } from './positions.ts';

/** With no traces, nothing was traded. */
export interface Execution {
  traces: Trace[];
  input: AssetAmount;
  output: AssetAmount;
}

export const executionMessage = ({ traces, input, output }: Execution): SwapExecution =>
  new SwapExecution({
    traces: traces.map(trace => ({ value: trace.map(valueMessage) })),
    input: valueMessage(input),
    output: valueMessage(output),
  });

export function routingOf(state: StateRead): Routing {
  const { fixedCandidates, maxHops, maxExecutionBudget } = PARAMETERS.dexParams.read(state);
  return { fixedCandidates: fixedCandidates.map(assetOf), maxHops, budget: maxExecutionBudget };
}

/**
 * Sells as much of `offered` for `wanted` as possible: fills the best path up to the price of the next best, then
 * searches again. It updates the positions that it trades with, so a simulation must pass a fork of the state.
 */
export function routeAndFill(state: StateDelta, offered: AssetAmount, wanted: Asset, routing: Routing): Execution {
  const traces: Trace[] = [];
  const totalAt = (index: number): bigint => traces.reduce((sum, trace) => sum + trace.at(index)!.amount, 0n);

  for (let searches = 0; searches < routing.budget && totalAt(0) < offered.amount; searches++) {
    const book = bookOf(state);
    const path = searchPath(state, book, [offered.asset, wanted], routing);
    if (!path) break;
    const filled = fillRoute(book, [offered.asset, ...path.hops], offered.amount - totalAt(0), path.spillPrice);
    if ('overflowed' in filled) {
      closePosition(state, filled.overflowed.id);
      continue;
    }
    for (const position of filled.positions) writePosition(state, position);
    traces.push(...filled.traces);
    const price = priceOf(traces.at(-1)!);
    if (price === undefined || (routing.priceLimit !== undefined && price >= routing.priceLimit)) break;
  }
  return {
    traces,
    input: { asset: offered.asset, amount: totalAt(0) },
    output: { asset: wanted, amount: totalAt(-1) },
  };
}
