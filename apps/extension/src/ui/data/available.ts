import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { keyOf } from './assets.ts';
import type { Holding } from './holdings.ts';
import { isOnItsWay, usePending } from './pending.ts';

/** What an account has left of an asset once the transactions on their way have been paid. */
export function useAvailable(holdings: Holding[], account: number): (asset: Metadata) => bigint {
  const leaving = usePending()
    .filter(isOnItsWay)
    .flatMap(({ leaves }) => leaves.filter(each => each.account === account));
  return asset => {
    const held = holdings.find(holding => holding.account === account && keyOf(holding.asset) === keyOf(asset));
    const left = leaving.reduce(
      (rest, each) => rest - (each.asset === keyOf(asset) ? BigInt(each.amount) : 0n),
      held?.amount ?? 0n,
    );
    return left > 0n ? left : 0n;
  };
}
