import { encode } from '@gloam/crypto-wasm';
import { fromAmount, quoteInput, toAmount } from '@gloam/protocol';
import { bech32mPositionId } from '@penumbra-zone/bech32m/plpid';
import { EventPaidFee } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assetMessage, assetOf, commitInClear, STAKING } from '../core/assets.ts';
import { allPositions, bookOf, findPosition, MAX_RESERVE, Stage } from './positions.ts';
import { arbitrageAt, balanceOf } from './slots.ts';
import { actionOf, asset, createMarket, dexParamsOf, HANDLERS, idOf, open, swap } from './test-support/market.ts';

const UM = STAKING;
const GM = asset('ugm');
const GN = asset('ugn');

const marketOf = changes =>
  createMarket({ dexParams: dexParamsOf([UM, GM, GN], changes), sctParams: { epochDuration: 20n } });
const stageOf = (market, opening) => findPosition(market.state, idOf(opening).inner).stage;
const close = opening => actionOf('positionClose', { positionId: idOf(opening) });
const withdraw = (opening, holdings, sequence = 0n) =>
  actionOf('positionWithdraw', {
    positionId: idOf(opening),
    reservesCommitment: { inner: encode(commitInClear(holdings)) },
    sequence,
  });

/** What a block's only batch gave for `from`, and what it left unsold. */
function resultOf({ outputs: [batch] }, from) {
  const isFirst = assetOf(batch.tradingPair.asset1) === from;
  return (isFirst ? [batch.lambda2, batch.unfilled1] : [batch.lambda1, batch.unfilled2]).map(fromAmount);
}

describe('a batch', () => {
  it('takes the cheaper route through a third asset first, then the direct one, and returns the rest', () => {
    const positions = [
      open({ sells: GN, buys: UM, amount: 100n, price: [4n, 1n] }),
      open({ sells: GM, buys: UM, amount: 50n }),
      open({ sells: GN, buys: GM, amount: 1000n }),
    ];
    expect(resultOf(marketOf().block([...positions, swap(90n, UM, GN)]), UM)).toEqual([60n, 0n]);
    expect(resultOf(marketOf().block([...positions, swap(500n, UM, GN)]), UM)).toEqual([150n, 50n]);
    expect(resultOf(marketOf({ maxHops: 1 }).block([...positions, swap(90n, UM, GN)]), UM)).toEqual([22n, 0n]);
    expect(resultOf(marketOf({ maxExecutionBudget: 1 }).block([...positions, swap(90n, UM, GN)]), UM)).toEqual([
      50n,
      40n,
    ]);
  });

  it('gives what was quoted', () => {
    const market = marketOf();
    market.block([
      open({ sells: GM, buys: UM, amount: 10n ** 9n, price: [7n, 3n], fee: 30 }),
      open({ sells: GN, buys: GM, amount: 10n ** 9n, price: [11n, 9n], fee: 25 }),
    ]);
    const book = bookOf(market.state);
    const input = quoteInput([book(UM, GM)[0], book(GM, GN)[0]], 1_000_000n);
    expect(resultOf(market.block([swap(input, UM, GN)]), UM)).toEqual([1_000_000n, 0n]);
    expect(resultOf(market.block([swap(input - 1n, UM, GN)]), UM)).toEqual([999_999n, 0n]);
  });

  it('sums the swaps of a pair with the fees that were paid in its asset', () => {
    const paid = new EventPaidFee({ fee: { amount: toAmount(5n), assetId: assetMessage(GM) } });
    const actions = [open({ sells: UM, buys: GM, amount: 100n }), swap(10n, GM, UM), swap(20n, GM, UM)];
    const block = marketOf().block(actions, { beforeEnd: state => state.pending.events.push(paid) });
    expect(resultOf(block, GM)).toEqual([35n, 0n]);
  });

  it('closes a position that overflows, and trades with the next', () => {
    const market = marketOf();
    const absurd = open({ sells: GM, buys: UM, amount: 1n, price: [1n, MAX_RESERVE] });
    const block = market.block([absurd, open({ sells: GM, buys: UM, amount: 9n }), swap(1n << 60n, UM, GM)]);
    expect([resultOf(block, UM)[0], stageOf(market, absurd)]).toEqual([9n, Stage.CLOSED]);
  });

  it('never makes or loses value, whatever the positions', () => {
    const ends = fc.shuffledSubarray([UM, GM, GN], { minLength: 2, maxLength: 2 });
    const amount = fc.bigInt(1n, 10_000n);
    const side = fc.bigInt(1n, 9n);
    const opening = fc
      .tuple(ends, fc.record({ amount, price: fc.tuple(side, side), fee: fc.nat(100), closeOnFill: fc.boolean() }))
      .map(([[sells, buys], rest]) => open({ sells, buys, ...rest }));
    const swapping = fc.tuple(amount, ends).map(([input, pair]) => swap(input, ...pair));
    fc.assert(
      fc.property(fc.array(opening), fc.array(swapping), (openings, swaps) => {
        const { state, block } = marketOf();
        block([...openings, ...swaps]);
        for (const each of [UM, GM, GN]) {
          const held = allPositions(state).map(({ pair, reserves }) => [reserves.r1, reserves.r2][pair.indexOf(each)]);
          expect(fromAmount(balanceOf(each).find(state))).toBe(held.reduce((sum, part = 0n) => sum + part, 0n));
        }
      }),
      { numRuns: 15 },
    );
  });
});

it('arbitrage trades crossed positions against each other', () => {
  const { state, block } = marketOf();
  block([open({ sells: GM, buys: UM, amount: 100n }), open({ sells: UM, buys: GM, amount: 500n, price: [1n, 2n] })]);
  const { input, output } = arbitrageAt(1n).read(state);
  expect([input.amount, output.amount].map(fromAmount)).toEqual([100n, 200n]);
});

describe('a position', () => {
  it('trades in the block that closes it, and is then withdrawn for exactly its reserves', () => {
    const market = marketOf();
    const opening = open({ sells: GM, buys: UM, amount: 100n });
    const reserves = [
      { asset: GM, amount: 70n },
      { asset: UM, amount: 30n },
    ];
    expect(() => market.block([opening, close(opening), withdraw(opening, reserves)])).toThrow('expected Closed');
    market.block([opening, close(opening), swap(30n, UM, GM)]);
    expect(() => market.block([withdraw(opening, [{ asset: GM, amount: 100n }])])).toThrow('is incorrect');
    expect(() => market.block([withdraw(opening, reserves, 1n)])).toThrow('expected Withdrawn');
    market.block([withdraw(opening, reserves)]);
    expect(() => market.block([withdraw(opening, reserves)])).toThrow('state withdrawn_0, expected Closed');
    expect(() => market.block([withdraw(opening, [], 2n)])).toThrow('sequence 2, expected 1');
    market.block([withdraw(opening, [], 1n)]);
    expect(() => market.block([opening])).toThrow('already exists');
  });

  it('closes on fill only once it is empty, and can still be closed by its owner', () => {
    const market = marketOf();
    const order = open({ sells: GM, buys: UM, amount: 100n, closeOnFill: true });
    market.block([order, swap(99n, UM, GM)]);
    expect(stageOf(market, order)).toBe(Stage.OPENED);
    market.block([swap(1n, UM, GM)]);
    expect(stageOf(market, order)).toBe(Stage.CLOSED);
    expect(resultOf(market.block([close(order), swap(5n, GM, UM)]), GM)).toEqual([0n, 5n]);
  });

  it('is evicted when it is the poorest of too many', () => {
    const market = marketOf({ maxPositionsPerPair: 2 });
    const openings = [5n, 1n, 9n].map(amount => open({ sells: GM, buys: UM, amount, holds: amount }));
    market.block(openings);
    expect(openings.map(opening => stageOf(market, opening))).toEqual([Stage.OPENED, Stage.CLOSED, Stage.OPENED]);
  });

  it('cannot be closed or withdrawn if it was never opened', () => {
    const opening = open({ sells: GM, buys: UM, amount: 1n });
    expect(() => marketOf().block([close(opening)])).toThrow('could not find position');
    expect(() => marketOf().block([withdraw(opening, [])])).toThrow('unknown position');
  });

  it.each([
    [{ amount: 0n }, 'must provision some amount'],
    [{ amount: MAX_RESERVE + 1n }, 'out-of-bounds'],
    [{ price: [0n, 1n] }, 'must be nonzero'],
    [{ price: [1n, MAX_RESERVE + 1n] }, 'too large'],
    [{ buys: GM }, 'cyclical pairs'],
    [{ fee: 5001 }, 'greater than 50%'],
  ])('is refused with %o', (change, reason) => {
    const { action } = open({ sells: GM, buys: UM, amount: 1n, ...change });
    expect(() => HANDLERS.positionOpen(action.value).checkStateless()).toThrow(reason);
  });

  it('is hashed in canonical form, however its ids were written', () => {
    const opening = open({ sells: GM, buys: UM, amount: 1n });
    const loose = opening.clone();
    const closing = close(opening);
    loose.action.value.position.phi.pair.fromJson({ asset1: { inner: '', altBaseDenom: 'upenumbra' } });
    loose.action.value.position.phi.pair.fromJson({ asset2: { inner: '', altBaseDenom: 'ugm' } });
    closing.action.value.positionId.fromJson({ inner: '', altBech32m: bech32mPositionId(idOf(opening)) });
    for (const { action } of [loose, closing]) HANDLERS[action.case](action.value);
    expect([loose.toJson(), closing.toJson()]).toEqual([opening.toJson(), close(opening).toJson()]);
  });
});

describe('a claim', () => {
  const commitment = { inner: new Uint8Array(32) };
  const claimOf = (outputData, epochDuration = 20n) =>
    actionOf('swapClaim', {
      proof: { inner: new Uint8Array(192) },
      epochDuration,
      body: {
        nullifier: commitment,
        fee: { amount: {} },
        output1Commitment: commitment,
        output2Commitment: commitment,
        outputData,
      },
    });

  it("needs the chain's own batch and epoch duration, and works once", () => {
    const { block } = marketOf();
    const [batch] = block([swap(5n, UM, GM)]).outputs;
    expect(() => block([claimOf({ ...batch, height: 2n })])).toThrow('output data not found');
    expect(() => block([claimOf({ ...batch, lambda1: toAmount(1n) })])).toThrow('does not match chain output data');
    expect(() => block([claimOf(batch, 21n)])).toThrow('does not match chain epoch duration');
    block([claimOf(batch)]);
    expect(() => block([claimOf(batch)])).toThrow('was already spent');
  });
});

it('a disabled DEX takes no swap and no new position', () => {
  const { block } = marketOf({ isEnabled: false });
  expect(() => block([swap(1n, UM, GM)])).toThrow('Dex MUST be enabled');
  expect(() => block([open({ sells: GM, buys: UM, amount: 1n })])).toThrow('Dex MUST be enabled');
});
