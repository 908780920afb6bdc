import type { Quantity } from '../assets.ts';
import { netOf } from '../values.ts';
import type { Change, Entry } from './entry.ts';

export interface Flows {
  /** All are above zero. */
  sent: Quantity[];
  received: Quantity[];
  fees: Quantity[];
}

/** What an entry took from and gave to the wallet, or one account of it, with the fees listed separately. */
export function flowsIn({ changes, fees }: Entry, account?: number): Flows {
  const own = (all: Change[]) => all.filter(change => account === undefined || change.account === account);
  // The changes include the fees as losses, so adding the fees takes them out.
  const net = netOf<Quantity>([...own(changes), ...own(fees)]);
  return {
    sent: net.filter(({ amount }) => amount < 0n).map(value => ({ ...value, amount: -value.amount })),
    received: net.filter(({ amount }) => amount > 0n),
    fees: netOf<Quantity>(own(fees)),
  };
}
