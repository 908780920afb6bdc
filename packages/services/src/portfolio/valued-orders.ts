// The wallet's positions and auctions with what each is worth, and the limit orders that have filled.
import type { Quantity } from '@gloam/protocol';
import type { Order } from '@gloam/protocol/trade';
import { bech32mPositionId } from '@penumbra-zone/bech32m/plpid';
import type { UnitValuer } from '../state/unit.ts';
import type { OpenOrders, OwnAuction, OwnPosition } from './open-orders.ts';

/** `worth` is in the user's unit. It is absent unless everything that the order holds has a price. */
export type Valued<Own> = Own & { worth?: Quantity };

export interface ValuedOrders {
  positions: Valued<OwnPosition>[];
  auctions: Valued<OwnAuction>[];
}

/** A limit order that has filled, and waits to be collected. */
export interface Fill {
  /** The position's id, in bech32m. */
  id: string;
  order: Order;
}

function worthOf(values: Quantity[], valuer: UnitValuer): Quantity | undefined {
  const worths = values.filter(({ amount }) => amount > 0n).map(value => valuer.worthOf(value));
  if (!worths.every(worth => worth !== undefined)) return undefined;
  return valuer.of(worths.reduce((sum, { amount }) => sum + amount, 0n));
}

export const valueOrders = ({ positions, auctions }: OpenOrders, valuer: UnitValuer): ValuedOrders => ({
  positions: positions.map(position => {
    const now = position.status?.now;
    return { ...position, worth: now && worthOf([now.base, now.quote], valuer) };
  }),
  auctions: auctions.map(auction => ({ ...auction, worth: worthOf(auction.holds, valuer) })),
});

export const fillsOf = ({ positions }: OpenOrders): Fill[] =>
  positions.flatMap(({ id, status }) =>
    status?.state === 'Filled' ? { id: bech32mPositionId(id), order: status.terms } : [],
  );
