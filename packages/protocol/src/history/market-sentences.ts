// The sentences for positions and auctions. Which asset of a pair is the base depends on the assets' names.
import { hexToBytes } from '@noble/hashes/utils.js';
import { bech32mAuctionId } from '@penumbra-zone/bech32m/pauctid';
import { DutchAuctionDescription } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { toAmount } from '../amount.ts';
import { isMoney, type Quantity } from '../assets.ts';
import { shortId } from '../plan/actions/words.ts';
import { describeAuction, termsOf } from '../trade/auction.ts';
import { describeOrder, describeOrders, groupByPair, offeredBy, type Order, orderOf } from '../trade/order.ts';
import { pairName } from '../trade/pair.ts';
import { counted, list } from '../values.ts';
import type { EventOf, PlainPosition, PlainValue, PositionSet } from './events.ts';
import { assetIdFromKey, type Names } from './names.ts';

function orderFrom({ reserves, p, q, fee, closeOnFill }: PlainPosition, names: Names): Order {
  const first = names.quantity(reserves[0]);
  const second = names.quantity(reserves[1]);
  const position = new Position({
    phi: {
      pair: { asset1: first.assetId, asset2: second.assetId },
      component: { fee, p: toAmount(BigInt(p)), q: toAmount(BigInt(q)) },
    },
    reserves: { r1: toAmount(first.amount), r2: toAmount(second.amount) },
    closeOnFill,
  });
  return orderOf(position, names.metadataOf);
}

function ordersByPair(positions: PlainPosition[], names: Names): [Order, ...Order[]][] {
  const orders = positions.map(position => orderFrom(position, names));
  return groupByPair(orders, ({ pair }) => pair);
}

const moneyIn = (values: PlainValue[] | undefined, names: Names): Quantity[] | undefined =>
  values?.map(names.quantity).filter(isMoney);

export function describeOpened({ positions }: EventOf<'positionsOpened'>, names: Names): string {
  const sentences = ordersByPair(positions, names).map(orders => {
    if (orders.length > 1) return `Opened ${describeOrders(orders)}`;
    const [order] = orders;
    return `${order.closeOnFill ? 'Placed an order' : 'Opened a position'} to ${describeOrder(order)}`;
  });
  return sentences.join('. ');
}

export function describePositions({ count, positions }: PositionSet, names: Names): string {
  if (!positions) return counted(count, 'position');
  const phrases = ordersByPair(positions, names).map(orders => {
    const [order] = orders;
    if (orders.length > 1) return `${orders.length} positions in ${pairName(order.pair)}`;
    return `the ${order.closeOnFill ? 'order' : 'position'} to ${describeOrder(order)}`;
  });
  return phrases.join(' and ');
}

/** A one-sided order has filled if none of the asset that it offered came back. */
function isFilled(order: Order, paidOut: Quantity[]): boolean {
  const offered = offeredBy(order);
  return offered !== undefined && paidOut.every(({ assetId }) => !assetId.equals(order[offered].assetId));
}

export function describeWithdrawn(event: EventOf<'positionsWithdrawn'>, names: Names): string {
  const positions = describePositions(event, names);
  const paidOut = moneyIn(event.paidOut, names);
  if (!paidOut) return `Collected ${positions}`;
  const areFilled = event.positions?.every(position => isFilled(orderFrom(position, names), paidOut));
  return `${areFilled ? 'Filled: collected' : 'Collected'} ${list(paidOut)} from ${positions}`;
}

export const auctionName = (id: string): string => `auction ${shortId(bech32mAuctionId({ inner: hexToBytes(id) }))}`;

export function describeAuctionStarted(event: EventOf<'auctionStarted'>, names: Names): string {
  const input = names.quantity(event.input);
  const description = new DutchAuctionDescription({
    input: { amount: toAmount(input.amount), assetId: input.assetId },
    outputId: assetIdFromKey(event.outputAsset),
    maxOutput: toAmount(BigInt(event.maxOutput)),
    minOutput: toAmount(BigInt(event.minOutput)),
  });
  return `Started an auction to ${describeAuction(termsOf(description, names.metadataOf))}`;
}

export function describeAuctionWithdrawn(event: EventOf<'auctionWithdrawn'>, names: Names): string {
  const paidOut = moneyIn(event.paidOut, names);
  const auction = auctionName(event.auction);
  return paidOut ? `Collected ${list(paidOut)} from ${auction}` : `Collected from ${auction}`;
}
