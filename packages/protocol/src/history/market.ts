// What a transaction did to positions, told once for all of them.
import type { Position, PositionId } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { ActionView } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { Quantity } from '../assets.ts';
import { describeOrder, describeOrders, groupByPair, offeredBy, type Order, orderOf } from '../trade/order.ts';
import { pairName } from '../trade/pair.ts';
import { counted, list } from '../values.ts';
import type { Names } from './entry.ts';

const openedBy = (actions: readonly ActionView[]): Position[] =>
  actions.flatMap(({ actionView: { case: kind, value } }) =>
    kind === 'positionOpenView' ? (value.positionOpenView.value?.action?.position ?? []) : [],
  );

const idsIn = (actions: readonly ActionView[], wanted: 'positionClose' | 'positionWithdraw'): PositionId[] =>
  actions.flatMap(({ actionView: { case: kind, value } }) =>
    (kind === 'positionClose' || kind === 'positionWithdraw') && kind === wanted ? (value.positionId ?? []) : [],
  );

const named = (order: Order): string => `the ${order.closeOnFill ? 'order' : 'position'} to ${describeOrder(order)}`;

/** `paidOut` is what the withdrawals brought, if that is known. */
export function tellPositions(
  actions: readonly ActionView[],
  paidOut: Quantity[] | undefined,
  { metadataOf, openingOf }: Names,
): string[] {
  const ordersOf = (positions: Position[]) => positions.map(position => orderOf(position, metadataOf));
  function describe(ids: PositionId[]): { orders: Order[]; text: string } {
    const orders = ordersOf(ids.flatMap(id => openingOf?.(id) ?? []));
    if (orders.length < ids.length) return { orders: [], text: counted(ids.length, 'position') };
    const groups = groupByPair(orders, ({ pair }) => pair);
    const texts = groups.map(group =>
      group[1] ? `${group.length} positions in ${pairName(group[0].pair)}` : named(group[0]),
    );
    return { orders, text: texts.join(' and ') };
  }

  const sentences = groupByPair(ordersOf(openedBy(actions)), ({ pair }) => pair).map(group =>
    group[1]
      ? `Opened ${describeOrders(group)}`
      : `${group[0].closeOnFill ? 'Placed an order' : 'Opened a position'} to ${describeOrder(group[0])}`,
  );
  const withdrawn = idsIn(actions, 'positionWithdraw');
  const closed = idsIn(actions, 'positionClose').filter(id => !withdrawn.some(other => other.equals(id)));
  if (closed.length > 0) sentences.push(`Closed ${describe(closed).text}`);
  if (withdrawn.length > 0) {
    const { orders, text } = describe(withdrawn);
    const isFilled = (order: Order): boolean => {
      const offered = offeredBy(order);
      return Boolean(offered && paidOut?.every(({ assetId }) => !assetId.equals(order[offered].assetId)));
    };
    const allFilled = orders.length > 0 && orders.every(isFilled);
    sentences.push(
      `${allFilled ? 'Filled: collected' : 'Collected'} ${paidOut ? `${list(paidOut)} from ` : ''}${text}`,
    );
  }
  return sentences;
}
