import type { Quantity } from '../assets.ts';
import { netOf } from '../values.ts';
import type { Change, Entry } from './entry.ts';

export interface Flows {
  /** All are above zero. */
  sent: Quantity[];
  received: Quantity[];
  fees: Quantity[];
}

/** What an entry took from and gave to the wallet, or one account of it, with the fees apart. */
export function flowsIn({ changes, fees }: Entry, account?: number): Flows {
  const own = (all: Change[]) => all.filter(each => (account ?? each.account) === each.account);
  const net = netOf<Quantity>([...own(changes), ...own(fees)]);
  return {
    sent: net.flatMap(value => (value.amount < 0n ? { ...value, amount: -value.amount } : [])),
    received: net.filter(({ amount }) => amount > 0n),
    fees: netOf<Quantity>(own(fees)),
  };
}
