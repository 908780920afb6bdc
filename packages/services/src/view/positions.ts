import { type OwnedPosition, positionsOf } from '@gloam/protocol/portfolio';
import type {
  PositionMetadata,
  PositionState,
  TradingPair,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { AddressIndex } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { readPortfolio } from '../state/portfolio.ts';
import type { WalletCall } from '../state/call.ts';
import { inAccount, isAsset } from './filters.ts';
import type { View } from './methods.ts';

interface Filter {
  subaccount?: AddressIndex;
  tradingPair?: TradingPair;
  positionState?: PositionState;
  positionMetadata?: PositionMetadata;
}

/**
 * A filter's field that is zero counts as unset. So a filter for withdrawn positions also finds those that were
 * withdrawn twice.
 */
const fits = <T>(wanted: T | undefined, value: T | undefined): boolean => !wanted || wanted === value;

async function findPositions(call: WalletCall, filter: Filter): Promise<OwnedPosition[]> {
  const { subaccount, tradingPair, positionState, positionMetadata } = filter;
  const isOne = isAsset(tradingPair?.asset1);
  const isOther = isAsset(tradingPair?.asset2);
  return positionsOf(await readPortfolio(call)).filter(
    ({ account, pair, state, metadata }) =>
      inAccount(subaccount, account) &&
      ((isOne(pair?.asset1) && isOther(pair?.asset2)) || (isOne(pair?.asset2) && isOther(pair?.asset1))) &&
      fits(positionState?.state, state.state) &&
      fits(positionState?.sequence, state.sequence) &&
      fits(positionMetadata?.strategy, metadata?.strategy) &&
      fits(positionMetadata?.identifier, metadata?.identifier),
  );
}

/** Groups the positions that have metadata by their account, pair and metadata, and by whatever `more` returns. */
function bundle(positions: OwnedPosition[], more: (position: OwnedPosition) => unknown = () => null) {
  const bundles = new Map<string, [OwnedPosition, ...OwnedPosition[]]>();
  for (const position of positions.filter(({ metadata }) => metadata)) {
    const name = JSON.stringify([position.account, position.pair, position.metadata, more(position)]);
    const existing = bundles.get(name);
    if (existing) existing.push(position);
    else bundles.set(name, [position]);
  }
  return [...bundles.values()];
}

const strategyOf = ({ pair, account, metadata }: OwnedPosition) => ({
  tradingPair: pair,
  subaccount: { account },
  positionMetadata: metadata,
});

export const ownedPositionIds: View['ownedPositionIds'] = async function* (request, call) {
  for (const { id, account } of await findPositions(call, request)) yield { positionId: id, subaccount: { account } };
};

export const lpPositionBundle: View['lpPositionBundle'] = async function* (request, call) {
  const entries = bundle(await findPositions(call, request), ({ state }) => state).map(positions => ({
    ...strategyOf(positions[0]),
    positionState: positions[0].state,
    positionId: positions.map(({ id }) => id),
  }));
  yield { entries };
};

export const lpStrategyCatalog: View['lpStrategyCatalog'] = async function* (request, call) {
  yield { strategies: bundle(await findPositions(call, request)).map(([first]) => strategyOf(first)) };
};
