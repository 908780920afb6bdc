// The wallet's positions and auctions in words, as plain data that survives JSON.
import { list, type Quantity, type Ratio, showRoughly } from '@gloam/protocol';
import { accountOf } from '@gloam/protocol/portfolio';
import { capitalized } from '@gloam/protocol/plan';
import {
  byPrice,
  describeOrder,
  formatPrice,
  groupByPair,
  offeredBy,
  pairName,
  priceOf,
  sideName,
  worthOf,
} from '@gloam/protocol/trade';
import { bech32mAuctionId } from '@penumbra-zone/bech32m/pauctid';
import { bech32mPositionId } from '@penumbra-zone/bech32m/plpid';
import { PositionState_PositionStateEnum as State } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { OpenOrders, OwnAuction, OwnPosition } from './open-orders.ts';
import type { UnitValuer } from '../state/unit.ts';

export interface OrderRow {
  /** In bech32m, which tells a position from an auction. */
  id: string;
  account: number;
  /** What its owner can do with it now. */
  next: 'close' | 'collect';
  state: string;
  side: string;
  price: string;
  filled: string;
  value: string;
  holds: string;
  /** Whether the node must be asked, by name, for what it holds now. */
  isEstimate: boolean;
  /** An auction's next event. */
  until?: { event: 'Starts' | 'Ends'; height: number };
}

export interface OrderTable {
  title: string;
  rows: OrderRow[];
}

const UNKNOWN = { side: '?', price: '?', filled: '?', value: '?', holds: 'Not known', isEstimate: true };

/** In the user's unit if every part has a price in it. */
function valueOf(parts: Quantity[], valuer: UnitValuer, otherwise: Quantity | undefined): string {
  const worths = parts.filter(({ amount }) => amount > 0n).map(part => valuer.worthOf(part));
  if (!worths.every(worth => worth !== undefined)) return otherwise ? showRoughly(otherwise) : '?';
  return showRoughly(valuer.of(worths.reduce((sum, { amount }) => sum + amount, 0n)));
}

/** Never 100% while something is left, nor 0% once something has traded. */
function shareOf({ numerator, denominator }: Ratio): string {
  const whole = (numerator * 100n) / denominator;
  return whole === 0n && numerator > 0n ? '<1%' : `${whole}%`;
}

function positionRow({ id, account, state: token, status }: OwnPosition, valuer: UnitValuer): OrderRow {
  const row = { id: bech32mPositionId(id), account };
  const isClosed = token.state === State.CLOSED;
  if (!status)
    return { ...row, ...UNKNOWN, next: isClosed ? 'collect' : 'close', state: isClosed ? 'Closed' : 'Not known' };
  const { state, terms, now, filled, isEstimate } = status;
  return {
    ...row,
    state,
    isEstimate: isEstimate && state !== 'Open',
    next: state === 'Open' ? 'close' : 'collect',
    side: sideName(terms),
    price: formatPrice(priceOf(terms), terms.pair),
    filled: filled ? shareOf(filled) : offeredBy(terms) ? '?' : '–',
    value: valueOf([now.base, now.quote], valuer, { ...now.quote, amount: worthOf(now) }),
    holds: list([now.base, now.quote]),
  };
}

function auctionRow(
  { id, record, description, terms, state, holds, isEstimate }: OwnAuction,
  valuer: UnitValuer,
): OrderRow {
  const row = {
    id: bech32mAuctionId(id),
    account: accountOf(record),
    state,
    next: state === 'Over' ? 'collect' : 'close',
  } as const;
  if (!terms || !description) return { ...row, ...UNKNOWN };
  const { pair, side, input, first, last } = terms;
  const left = holds.find(({ assetId }) => assetId.equals(input.assetId))?.amount ?? 0n;
  const events = {
    Scheduled: { event: 'Starts', height: Number(description.startHeight) },
    Running: { event: 'Ends', height: Number(description.endHeight) },
    Over: undefined,
  } as const;
  return {
    ...row,
    isEstimate,
    until: events[state],
    side: capitalized(side),
    price: `${formatPrice(first, pair)} to ${formatPrice(last, pair)}`,
    filled: isEstimate ? '?' : shareOf({ numerator: input.amount - left, denominator: input.amount }),
    value: valueOf(holds, valuer, holds.length === 1 ? holds[0] : undefined),
    holds: list(holds),
  };
}

/** One for each pair, with the highest price first. */
export function tablesOf({ positions, auctions }: OpenOrders, valuer: UnitValuer): OrderTable[] {
  const known = positions.filter(({ status }) => status).sort((a, b) => byPrice(b.status!.terms, a.status!.terms));
  const tables = [
    ...groupByPair(known, ({ status }) => status!.terms.pair).map(group => ({
      title: pairName(group[0].status!.terms.pair),
      rows: group.map(position => positionRow(position, valuer)),
    })),
    ...groupByPair(
      auctions.filter(({ terms }) => terms),
      ({ terms }) => terms!.pair,
    ).map(group => ({
      title: `${pairName(group[0].terms!.pair)} auctions`,
      rows: group.map(auction => auctionRow(auction, valuer)),
    })),
  ].sort((a, b) => a.title.localeCompare(b.title));
  const unknown = [
    ...positions.filter(({ status }) => !status).map(position => positionRow(position, valuer)),
    ...auctions.filter(({ terms }) => !terms).map(auction => auctionRow(auction, valuer)),
  ];
  return unknown.length > 0 ? [...tables, { title: 'Pair not known', rows: unknown }] : tables;
}

/** The limit orders that have filled and wait to be collected, each in a sentence. */
export const fillsOf = ({ positions }: OpenOrders): { id: string; text: string }[] =>
  positions.flatMap(({ id, status }) =>
    status?.state === 'Filled'
      ? {
          id: bech32mPositionId(id),
          text: `Filled: the order to ${describeOrder(status.terms)}. Collect it in Positions`,
        }
      : [],
  );
