// The wallet's positions and auctions as tables of text.
import { list, type Quantity, type Ratio, showRoughly } from '@gloam/protocol';
import { accountOf } from '@gloam/protocol/portfolio';
import { capitalized } from '@gloam/protocol/plan';
import {
  byPrice,
  formatPrice,
  groupByPair,
  offeredBy,
  pairName,
  priceOf,
  sideName,
  worthOf,
} from '@gloam/protocol/trade';
import type { ValuedOrders } from '@gloam/services';
import { bech32mAuctionId } from '@penumbra-zone/bech32m/pauctid';
import { bech32mPositionId } from '@penumbra-zone/bech32m/plpid';
import { PositionState_PositionStateEnum as State } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';

export interface OrderRow {
  /** In bech32m, whose prefix distinguishes a position from an auction. */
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
  /** Whether the current contents are known only by asking the node for this id. */
  isEstimate: boolean;
  /** An auction's next event. */
  until?: { event: 'Starts' | 'Ends'; height: number };
}

export interface OrderTable {
  title: string;
  rows: OrderRow[];
}

const UNKNOWN = { side: '?', price: '?', filled: '?', value: '?', holds: 'Not known', isEstimate: true };

const showWorth = (worth: Quantity | undefined): string => (worth ? showRoughly(worth) : '?');

/** Never 100% while something is left, nor 0% once something has traded. */
function shareOf({ numerator, denominator }: Ratio): string {
  const whole = (numerator * 100n) / denominator;
  return whole === 0n && numerator > 0n ? '<1%' : `${whole}%`;
}

function positionRow({ id, account, state: token, status, worth }: ValuedOrders['positions'][number]): OrderRow {
  const row = { id: bech32mPositionId(id), account };
  const isClosed = token.state === State.CLOSED;
  if (!status)
    return { ...row, ...UNKNOWN, next: isClosed ? 'collect' : 'close', state: isClosed ? 'Closed' : 'Not known' };
  const { state, terms, now, filled, isEstimate } = status;
  const noShare = offeredBy(terms) ? '?' : '–';
  return {
    ...row,
    state,
    isEstimate: isEstimate && state !== 'Open',
    next: state === 'Open' ? 'close' : 'collect',
    side: sideName(terms),
    price: formatPrice(priceOf(terms), terms.pair),
    filled: filled ? shareOf(filled) : noShare,
    value: showWorth(worth ?? { ...now.quote, amount: worthOf(now) }),
    holds: list([now.base, now.quote]),
  };
}

function auctionRow({
  id,
  record,
  description,
  terms,
  state,
  holds,
  isEstimate,
  worth,
}: ValuedOrders['auctions'][number]): OrderRow {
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
    value: showWorth(worth ?? (holds.length === 1 ? holds[0] : undefined)),
    holds: list(holds),
  };
}

/** One table for each pair, with the highest price first. */
export function tablesOf({ positions, auctions }: ValuedOrders): OrderTable[] {
  const known = positions.filter(({ status }) => status).sort((a, b) => byPrice(b.status!.terms, a.status!.terms));
  const tables = [
    ...groupByPair(known, ({ status }) => status!.terms.pair).map(group => ({
      title: pairName(group[0].status!.terms.pair),
      rows: group.map(positionRow),
    })),
    ...groupByPair(
      auctions.filter(({ terms }) => terms),
      ({ terms }) => terms!.pair,
    ).map(group => ({
      title: `${pairName(group[0].terms!.pair)} auctions`,
      rows: group.map(auctionRow),
    })),
  ].sort((a, b) => a.title.localeCompare(b.title));
  const unknown = [
    ...positions.filter(({ status }) => !status).map(positionRow),
    ...auctions.filter(({ terms }) => !terms).map(auctionRow),
  ];
  return unknown.length > 0 ? [...tables, { title: 'Pair not known', rows: unknown }] : tables;
}
