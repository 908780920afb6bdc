import { Code, createClient, createRouterTransport } from '@connectrpc/connect';
import { fromAmount } from '@gloam/protocol';
import { DexService, SimulationService } from '@penumbra-zone/protobuf';
import { beforeAll, expect, it } from 'vitest';
import { collect } from '../test-support/clients.ts';
import { assetMessage, pairBetween, pairMessage, STAKING, valueMessage } from '../core/assets.ts';
import { dexService, simulationService } from './index.ts';
import { actionOf, asset, createMarket, dexParamsOf, idOf, open, swap } from './test-support/market.ts';

const UM = STAKING;
const GM = asset('ugm');
const GN = asset('ugn');
const direction = (start, end) => ({ start: assetMessage(start), end: assetMessage(end) });
const tradingPair = pairMessage(pairBetween(UM, GM));

const dear = open({ sells: GM, buys: UM, amount: 1000n, price: [4n, 1n] });
const cheap = open({ sells: GM, buys: UM, amount: 1000n, price: [2n, 1n] });
const onward = open({ sells: GN, buys: GM, amount: 1000n });
const closed = open({ sells: GM, buys: UM, amount: 1000n });
let dex, simulation, batch;

beforeAll(() => {
  const { state, fork, block } = createMarket({ dexParams: dexParamsOf([UM, GM, GN]) });
  block([dear, cheap, onward, closed, actionOf('positionClose', { positionId: idOf(closed) })]);
  [batch] = block([swap(100n, UM, GM)]).outputs;
  const transport = createRouterTransport(router => {
    router.service(DexService, dexService(state)).service(SimulationService, simulationService(fork));
  });
  [dex, simulation] = [DexService, SimulationService].map(service => createClient(service, transport));
});

it('serves a batch and its execution by height and pair', async () => {
  expect((await dex.batchSwapOutputData({ height: 2n, tradingPair })).data.equals(batch)).toBe(true);
  const { swapExecution } = await dex.swapExecution({ height: 2n, tradingPair: direction(UM, GM) });
  expect(swapExecution.traces.map(({ value }) => value.map(({ amount }) => fromAmount(amount)))).toEqual([[100n, 50n]]);
  const heights = async request => (await collect(dex.swapExecutions(request))).map(({ height }) => height);
  expect(await heights({ startHeight: 2n, endHeight: 2n, tradingPair: direction(UM, GM) })).toEqual([2n]);
  expect(await heights({ endHeight: 9n })).toEqual([2n]);
  expect(await heights({ endHeight: 9n, tradingPair: direction(GM, UM) })).toEqual([]);
  expect(await heights({ startHeight: 3n, endHeight: 9n })).toEqual([]);
});

it('lists positions, open or all, by id and by price', async () => {
  expect(await collect(dex.liquidityPositions({}))).toHaveLength(3);
  expect(await collect(dex.liquidityPositions({ includeClosed: true }))).toHaveLength(4);
  const [{ data }] = await collect(dex.liquidityPositionsById({ positionId: [idOf(dear)] }));
  expect(data.equals(dear.action.value.position)).toBe(true);
  expect((await dex.liquidityPositionById({ positionId: idOf(dear) })).data.equals(data)).toBe(true);
  const byPrice = async limit =>
    (await collect(dex.liquidityPositionsByPrice({ tradingPair: direction(UM, GM), limit }))).map(({ id }) =>
      id.toJson(),
    );
  expect(await byPrice(0n)).toEqual([cheap, dear].map(opening => idOf(opening).toJson()));
  expect(await byPrice(1n)).toEqual([idOf(cheap).toJson()]);
  expect(await dex.spread({ tradingPair })).toMatchObject({ approxEffectivePrice1To2: 0.5 });
});

it('simulates a trade without making it, over one hop if asked', async () => {
  const request = { input: valueMessage({ asset: UM, amount: 100n }), output: assetMessage(GN) };
  const outcome = async more => {
    const { output, unfilled } = await simulation.simulateTrade({ ...request, ...more });
    return [output.output.amount, unfilled.amount].map(fromAmount);
  };
  expect(await outcome()).toEqual([50n, 0n]);
  expect(await outcome({ routing: { setting: { case: 'singleHop', value: {} } } })).toEqual([0n, 100n]);
  expect(
    (await dex.liquidityPositionById({ positionId: idOf(onward) })).data.equals(onward.action.value.position),
  ).toBe(true);
});

it('tells a malformed request from one for something that is not there', async () => {
  const fails = (call, code) => expect(call).rejects.toMatchObject({ code });
  await fails(dex.batchSwapOutputData({ height: 1n, tradingPair }), Code.NotFound);
  await fails(dex.arbExecution({ height: 2n }), Code.NotFound);
  await fails(dex.liquidityPositionById({ positionId: { inner: new Uint8Array(32) } }), Code.NotFound);
  await fails(dex.liquidityPositionById({ positionId: { altBech32m: 'plpid1' } }), Code.InvalidArgument);
  await fails(dex.batchSwapOutputData({ height: 2n }), Code.InvalidArgument);
  await fails(simulation.simulateTrade({ input: { assetId: {} } }), Code.InvalidArgument);
});
