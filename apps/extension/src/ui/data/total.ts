import { isUnnamed } from '@gloam/protocol';
import type { Total } from '@gloam/services';
import type { UseQueryResult } from '@tanstack/react-query';
import { command } from '../commands.ts';
import { keyOf } from './assets.ts';
import type { Holding } from './holdings.ts';
import { useRead } from './read.ts';
import { showPriceAge, showWorth } from './total-text.ts';

export const useTotal = (): UseQueryResult<Total> => useRead(['total'], () => command('total', {}), { live: true });

/** What a holding is worth, in words. Undefined if it has no price, or is already shown in the total's unit. */
export function worthOfHolding(
  total: Total | undefined,
  { account, asset }: Holding,
  shownIn = asset,
): { text: string; age?: string } | undefined {
  const valuation = total?.holdings[`${account}/${keyOf(asset)}`];
  if (!valuation || keyOf(shownIn) === keyOf(total.unit)) return undefined;
  return { text: showWorth(total, valuation.worth), age: showPriceAge(valuation) };
}

/** Sorts the most valuable first, then those with no price, and unknown assets last. */
export function useByValue(): (holdings: Holding[]) => Holding[] {
  const total = useTotal().data;
  const worth = ({ account, asset }: Holding): bigint => total?.holdings[`${account}/${keyOf(asset)}`]?.worth ?? -1n;
  return holdings =>
    holdings.toSorted((a, b) => Number(isUnnamed(a.asset)) - Number(isUnnamed(b.asset)) || Number(worth(b) - worth(a)));
}
