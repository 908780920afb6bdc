// Liquidity positions: their protobuf messages, their storage, and the order book that they form.
import {
  effectivePrice,
  type Fixed,
  flip,
  flipReserves,
  fromAmount,
  positionIdOf,
  type Reserves,
  toAmount,
  type TradingFunction,
  tradingFunctionOf,
} from '@gloam/protocol';
import {
  Position as PositionMessage,
  PositionState_PositionStateEnum as Stage,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { StateDelta } from '../state/delta.ts';
import type { StateRead } from '../state/store.ts';
import { present, sized } from '../core/fields.ts';
import { ensure } from '../core/rejection.ts';
import { type Asset, ascending, type Pair, pairMessage, pairOf } from '../core/assets.ts';
import { changeLiquidity } from './routable.ts';
import { POSITIONS, positionSlot } from './slots.ts';

export { Stage };

/** The limit on a position's initial reserves, on its coefficients, and on the amount that one batch trades. */
export const MAX_RESERVE = (1n << 80n) - 1n;

export interface Position {
  readonly id: Uint8Array;
  readonly nonce: Uint8Array;
  readonly pair: Pair;
  readonly phi: TradingFunction;
  readonly reserves: Reserves;
  readonly stage: Stage;
  /** The sequence number of the last withdrawal. */
  readonly sequence: bigint;
  readonly closeOnFill: boolean;
}

export const positionMessage = (position: Omit<Position, 'id'>): PositionMessage =>
  new PositionMessage({
    phi: {
      component: { fee: position.phi.fee, p: toAmount(position.phi.p), q: toAmount(position.phi.q) },
      pair: pairMessage(position.pair),
    },
    nonce: position.nonce,
    state: { state: position.stage, sequence: position.sequence },
    reserves: { r1: toAmount(position.reserves.r1), r2: toAmount(position.reserves.r2) },
    closeOnFill: position.closeOnFill,
  });

/** Throws a `Rejection` for a malformed position. */
export function positionOf(message: PositionMessage): Position {
  const { state: stage, sequence } = present(message.state, 'missing state in Position message');
  ensure([Stage.OPENED, Stage.CLOSED, Stage.WITHDRAWN].includes(stage), 'unknown position state');
  const { r1, r2 } = present(message.reserves, 'missing reserves in Position message');
  const reserves = { r1: fromAmount(present(r1, 'missing r1')), r2: fromAmount(present(r2, 'missing r2')) };
  const phi = present(message.phi, 'missing trading function');
  const component = present(phi.component, 'missing BareTradingFunction');
  ensure(component.p, 'missing p');
  ensure(component.q, 'missing q');
  const position = {
    pair: pairOf(present(phi.pair, 'missing TradingPair')),
    nonce: sized(message.nonce, 32, 'expected 32-byte nonce'),
    phi: tradingFunctionOf(component),
    reserves,
    stage,
    sequence: stage === Stage.WITHDRAWN ? sequence : 0n,
    closeOnFill: message.closeOnFill,
  };
  return { ...position, id: positionIdOf(positionMessage(position)).inner };
}

/** Caches decoded positions, because every block searches all of them for arbitrage and few of them change. */
const decoded = new WeakMap<Uint8Array, Position>();

function positionAt(state: StateRead, key: string): Position | undefined {
  const bytes = state.get(key);
  if (!bytes) return undefined;
  const cached = decoded.get(bytes);
  if (cached) return cached;
  const position = positionOf(PositionMessage.fromBinary(bytes));
  decoded.set(bytes, position);
  return position;
}

export const findPosition = (state: StateRead, id: Uint8Array): Position | undefined =>
  positionAt(state, positionSlot(id).key);

export const allPositions = (state: StateRead): Position[] => state.keys(POSITIONS).map(key => positionAt(state, key)!);

export const isOpen = ({ stage }: Position): boolean => stage === Stage.OPENED;

export function writePosition(state: StateDelta, position: Position): void {
  const offered = (each: Position | undefined): Reserves => (each && isOpen(each) ? each.reserves : { r1: 0n, r2: 0n });
  const before = offered(findPosition(state, position.id));
  const after = offered(position);
  const [first, second] = position.pair;
  changeLiquidity(state, first, second, after.r1 - before.r1);
  changeLiquidity(state, second, first, after.r2 - before.r2);
  positionSlot(position.id).write(state, positionMessage(position));
}

export function closePosition(state: StateDelta, id: Uint8Array): void {
  const position = findPosition(state, id);
  if (position && isOpen(position)) writePosition(state, { ...position, stage: Stage.CLOSED });
}

/** A position in one trading direction: `phi` and `reserves` are flipped if needed, so that `start` is asset 1. */
export interface Offer {
  readonly position: Position;
  readonly start: Asset;
  readonly phi: TradingFunction;
  readonly reserves: Reserves;
  readonly price: Fixed;
}

export function offerOf(position: Position, start: Asset): Offer {
  const forwards = position.pair[0] === start;
  const phi = forwards ? position.phi : flip(position.phi);
  const reserves = forwards ? position.reserves : flipReserves(position.reserves);
  return { position, start, phi, reserves, price: effectivePrice(phi) };
}

/** The open positions that give `end` for `start`, sorted by price and then by id. */
export type Book = (start: Asset, end: Asset) => readonly Offer[];

/** A snapshot of the order book. Later writes do not change it. */
export function bookOf(state: StateRead): Book {
  const open = allPositions(state).filter(isOpen);
  const sides = new Map<string, Offer[]>();
  return (start, end) => {
    const key = `${start}/${end}`;
    const cached = sides.get(key);
    if (cached) return cached;
    const side = open
      .filter(({ pair }) => (pair[0] === start && pair[1] === end) || (pair[1] === start && pair[0] === end))
      .map(position => offerOf(position, start))
      .filter(({ reserves }) => reserves.r2 > 0n)
      .sort((a, b) => ascending(a.price, b.price) || Buffer.compare(a.position.id, b.position.id));
    sides.set(key, side);
    return side;
  };
}
