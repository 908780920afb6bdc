import { arbitrageAt, executionAt, findPosition, MAX_RESERVE, pairOf, positionMessage, STAKING } from '@gloam/devnet';
import { actionOf, asset, createMarket, dexParamsOf, idOf, open, swap } from '@gloam/devnet/test-support/market';
import { DexParameters } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { askCrate } from './test-support/ask-crate.ts';

const HISTORIES = 40;
const ASSETS = [STAKING, ...['ugm', 'ugn', 'pizza', 'cube'].map(asset)];

const ends = fc.shuffledSubarray(ASSETS, { minLength: 2, maxLength: 2 });
const mostly = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 12 }, { arbitrary: rare, weight: 1 });
const amount = mostly(fc.oneof(fc.bigInt(1n, 20n), fc.bigInt(1n, 10n ** 9n)), fc.constant(MAX_RESERVE));
const coefficient = mostly(fc.bigInt(5n, 9n), fc.bigInt(1n, MAX_RESERVE));

const opening = fc
  .tuple(
    ends,
    fc.record({
      amount,
      holds: fc.oneof(fc.constant(0n), amount),
      price: fc.tuple(coefficient, coefficient),
      fee: fc.constantFrom(0, 0, 30, 1000, 5000),
      closeOnFill: fc.boolean(),
    }),
  )
  .map(([[sells, buys], rest]) => open({ sells, buys, ...rest }));

const block = fc
  .tuple(
    fc.array(opening, { maxLength: 10, size: 'max' }),
    fc.array(fc.tuple(amount, ends), { maxLength: 5 }),
    fc.nat(2),
  )
  .map(([openings, swaps, closures]) => [
    ...openings,
    ...swaps.map(([input, pair]) => swap(input, ...pair)),
    ...openings.slice(0, closures).map(each => actionOf('positionClose', { positionId: idOf(each) })),
  ]);

const history = fc.record({
  dexParams: fc
    .tuple(
      fc.subarray(ASSETS),
      fc.record({
        maxHops: fc.constantFrom(1, 2, 4),
        maxPositionsPerPair: fc.constantFrom(2, 1000),
        maxExecutionBudget: fc.constantFrom(3, 64),
      }),
    )
    .map(([candidates, limits]) => new DexParameters(dexParamsOf(candidates, limits))),
  blocks: fc.array(block, { minLength: 5, maxLength: 5 }),
});

/** What `Outcome` in app/src/dex_oracle.rs holds, for each block. */
function runOnDevnet({ dexParams, blocks }) {
  const { state, block } = createMarket({ dexParams });
  const ids = [];
  return blocks.map((actions, index) => {
    const height = BigInt(index + 1);
    const { outputs } = block(actions);
    ids.push(...actions.filter(({ action }) => action.case === 'positionOpen').map(idOf));
    const executions = outputs
      .map(({ tradingPair }) => pairOf(tradingPair))
      .flatMap(([first, second]) => [executionAt(height, first, second), executionAt(height, second, first)]);
    return {
      outputs: outputs.map(output => output.toJson()),
      executions: [...executions, arbitrageAt(height)].map(slot => slot.find(state)?.toJson() ?? null),
      positions: ids.map(({ inner }) => positionMessage(findPosition(state, inner)).toJson()),
    };
  });
}

it("the devnet's batches, routes, arbitrage and positions are the real DEX's, over seeded histories", () => {
  const histories = fc.sample(history, HISTORIES);
  const real = askCrate('dex-blocks', histories);
  histories.forEach((each, index) => expect(runOnDevnet(each), `history ${index}`).toEqual(real[index]));

  const traces = real.flat().flatMap(({ executions }) => executions.flatMap(execution => execution?.traces ?? []));
  expect(traces.filter(({ value }) => value.length > 3).length).toBeGreaterThan(HISTORIES);
  expect(real.flat().filter(({ executions }) => executions.at(-1)).length).toBeGreaterThan(HISTORIES / 2);
});
