// The DEX's query and simulation services.
import { Code, ConnectError, type ServiceImpl } from '@connectrpc/connect';
import { fromAmount, ONE } from '@gloam/protocol';
import type { DexService, SimulationService } from '@penumbra-zone/protobuf';
import { DirectedTradingPair, SwapExecution } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { type Asset, assetOf, pairOf, valueMessage } from '../core/assets.ts';
import { found } from '../core/found.ts';
import { Rejection } from '../core/rejection.ts';
import { streamOf } from '../core/stream-of.ts';
import type { StateDelta } from '../state/delta.ts';
import { HEIGHT, message } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import { candlesOf } from './candles.ts';
import { positionIdBytes } from './position-actions.ts';
import { allPositions, bookOf, isOpen, offerOf, positionMessage } from './positions.ts';
import { executionMessage, routeAndFill, routingOf } from './router.ts';
import { ARB_EXECUTIONS, arbitrageAt, batchAt, executionAt, positionSlot, SWAP_EXECUTIONS } from './slots.ts';

const MAX_CANDLES = 20_000n;

function argument<T, Result>(name: string, given: T | undefined, read: (given: T) => Result): Result {
  if (!given) throw new ConnectError(`missing ${name}`, Code.InvalidArgument);
  try {
    return read(given);
  } catch (error) {
    if (error instanceof Rejection) throw new ConnectError(`invalid ${name}: ${error.message}`, Code.InvalidArgument);
    throw error;
  }
}

const directionOf = (pair: DirectedTradingPair | undefined): [Asset, Asset] =>
  argument('trading_pair', pair, ({ start, end }) => [assetOf(start), assetOf(end)]);

/** The executions under `prefix` from one height to another, both included. An end of 0 is not "the latest". */
const executionsIn = (
  state: StateRead,
  prefix: string,
  { startHeight, endHeight }: { startHeight: bigint; endHeight: bigint },
): { height: bigint; swapExecution: SwapExecution }[] =>
  state.keys(prefix).flatMap(key => {
    const height = BigInt(key.slice(prefix.length).split('/')[0]!);
    const inRange = height >= startHeight && height <= endHeight;
    return inRange ? [{ height, swapExecution: message(key, SwapExecution).read(state) }] : [];
  });

export const dexService = (state: StateRead): Partial<ServiceImpl<typeof DexService>> => ({
  batchSwapOutputData: ({ height, tradingPair }) => ({
    data: found(
      batchAt(height, argument('trading_pair', tradingPair, pairOf)).find(state),
      'batch swap output data not found',
    ),
  }),

  swapExecution: ({ height, tradingPair }) => ({
    swapExecution: found(
      executionAt(height, ...directionOf(tradingPair)).find(state),
      'batch swap output data not found',
    ),
  }),

  swapExecutions(request) {
    const wantedDirection = request.tradingPair && directionOf(request.tradingPair).join();
    const replies = executionsIn(state, SWAP_EXECUTIONS, request).map(reply => {
      const { input, output } = reply.swapExecution;
      return { ...reply, tradingPair: new DirectedTradingPair({ start: input?.assetId, end: output?.assetId }) };
    });
    return streamOf(
      replies.filter(({ tradingPair }) => !wantedDirection || directionOf(tradingPair).join() === wantedDirection),
    );
  },

  arbExecution: ({ height }) => ({
    height,
    swapExecution: found(arbitrageAt(height).find(state), 'arb execution data not found'),
  }),

  arbExecutions: request => streamOf(executionsIn(state, ARB_EXECUTIONS, request)),

  candlestickData({ pair, limit, startHeight }) {
    const maxCandles = limit < MAX_CANDLES ? limit : MAX_CANDLES;
    const endHeight = HEIGHT.read(state);
    const range = { startHeight: startHeight || endHeight - maxCandles, endHeight };
    const executions = [SWAP_EXECUTIONS, ARB_EXECUTIONS].flatMap(prefix => executionsIn(state, prefix, range));
    return { data: candlesOf(executions, directionOf(pair)).slice(0, Number(maxCandles)) };
  },

  liquidityPositions: ({ includeClosed }) =>
    streamOf(
      allPositions(state)
        .filter(position => includeClosed || isOpen(position))
        .map(position => ({ data: positionMessage(position) })),
    ),

  liquidityPositionById: ({ positionId }) => ({
    data: found(positionSlot(argument('position_id', positionId, positionIdBytes)).find(state), 'position not found'),
  }),

  async *liquidityPositionsById({ positionId }) {
    const ids = positionId.map(id => argument('position_id', id, positionIdBytes));
    for await (const data of streamOf(ids.map(id => positionSlot(id).find(state)))) {
      if (!data)
        throw new ConnectError('error getting position value from storage: position not found', Code.Unavailable);
      yield { data };
    }
  },

  liquidityPositionsByPrice: ({ tradingPair, limit }) =>
    streamOf(
      bookOf(state)(...directionOf(tradingPair))
        .slice(0, Number(limit) || undefined)
        .map(({ position }) => ({ id: { inner: position.id }, data: positionMessage(position) })),
    ),

  spread({ tradingPair }) {
    const pair = argument('trading_pair', tradingPair, pairOf);
    // The real node returns the best 1-to-2 position for both directions. Copy that, so that a client which works here
    // also works there.
    const position = bookOf(state)(...pair)[0]?.position;
    if (!position) return {};
    const [from1, from2] = pair.map(start => Number(offerOf(position, start).price) / Number(ONE));
    return {
      best1To2Position: positionMessage(position),
      best2To1Position: positionMessage(position),
      approxEffectivePrice1To2: from1,
      approxEffectivePrice2To1: from2,
    };
  },
});

/** `fork` gives a copy of the latest state, which is never applied. */
export const simulationService = (fork: () => StateDelta): ServiceImpl<typeof SimulationService> => ({
  simulateTrade({ input, output, routing }) {
    const offered = argument('input', input, value => ({
      asset: assetOf(value.assetId),
      amount: argument('input amount', value.amount, fromAmount),
    }));
    const wanted = argument('output id', output, assetOf);
    const state = fork();
    const limits = routing?.setting.case === 'singleHop' && { maxHops: 1 };
    const execution = routeAndFill(state, offered, wanted, { ...routingOf(state), ...limits });
    return {
      output: executionMessage(execution),
      unfilled: valueMessage({ asset: offered.asset, amount: offered.amount - execution.input.amount }),
    };
  },
});
