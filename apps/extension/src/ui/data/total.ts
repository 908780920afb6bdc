import { isUnnamed } from '@gloam/protocol';
import type { Total } from '@gloam/services';
import type { UseQueryResult } from '@tanstack/react-query';
import { command } from '../commands.ts';
import { keyOf } from './assets.ts';
import type { Holding } from './holdings.ts';
import { useRead } from './read.ts';

export const useTotal = (): UseQueryResult<Total> => useRead(['total'], () => command('total', {}), { live: true });

/** Sorts the most valuable first, then those with no price, and unknown assets last. */
export function useByValue(): (holdings: Holding[]) => Holding[] {
  const total = useTotal().data;
  const worth = ({ account, asset }: Holding): bigint =>
    BigInt(total?.holdings[`${account}/${keyOf(asset)}`]?.worth ?? -1);
  return holdings =>
    holdings.toSorted((a, b) => Number(isUnnamed(a.asset)) - Number(isUnnamed(b.asset)) || Number(worth(b) - worth(a)));
}
