// What a transaction did to liquidity positions: one event each for all that it opened, closed and withdrew.
import { bytesToHex } from '@noble/hashes/utils.js';
import type { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { ActionView } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { fromAmount } from '../amount.ts';
import { assetKey } from '../assets.ts';
import { tradingFunctionOf } from '../math/trading-function.ts';
import type { HistoryEvent, PlainPosition, PlainValue, PositionSet } from './events.ts';

/** Finds how a position was opened, by its id in hex. The actions that close and withdraw it hold only the id. */
export type OpeningLookup = (positionId: string) => PlainPosition | undefined;

export function plainPosition({ phi, reserves, closeOnFill }: Position): PlainPosition {
  const { p, q, fee } = tradingFunctionOf(phi?.component);
  return {
    reserves: [
      [String(fromAmount(reserves?.r1)), assetKey(phi?.pair?.asset1)],
      [String(fromAmount(reserves?.r2)), assetKey(phi?.pair?.asset2)],
    ],
    p: String(p),
    q: String(q),
    fee,
    closeOnFill,
  };
}

function positionSetOf(ids: string[], openingOf: OpeningLookup): PositionSet {
  const positions = ids.flatMap(id => openingOf(id) ?? []);
  return { count: ids.length, positions: positions.length === ids.length ? positions : undefined };
}

export function positionEvents(
  actions: readonly ActionView[],
  paidOut: PlainValue[] | undefined,
  openingOf: OpeningLookup,
): HistoryEvent[] {
  const opened: PlainPosition[] = [];
  const closed: string[] = [];
  const withdrawn: string[] = [];
  for (const { actionView } of actions) {
    const { case: kind, value } = actionView;
    if (kind === 'positionOpenView') {
      const position = value.positionOpenView.value?.action?.position;
      if (position) opened.push(plainPosition(position));
    }
    if (kind === 'positionClose' && value.positionId) closed.push(bytesToHex(value.positionId.inner));
    if (kind === 'positionWithdraw' && value.positionId) withdrawn.push(bytesToHex(value.positionId.inner));
  }
  const onlyClosed = closed.filter(id => !withdrawn.includes(id));

  const events: HistoryEvent[] = [];
  if (opened.length > 0) events.push({ type: 'positionsOpened', positions: opened });
  if (onlyClosed.length > 0) events.push({ type: 'positionsClosed', ...positionSetOf(onlyClosed, openingOf) });
  if (withdrawn.length > 0)
    events.push({ type: 'positionsWithdrawn', ...positionSetOf(withdrawn, openingOf), paidOut });
  return events;
}
