// Sums and formats lists of values.
import { assetKey, formatValue, type Quantity } from './assets.ts';

/** Sums the values that have the same asset and the same `keyOf`, and drops the sums that are zero. */
export function netOf<Value extends Quantity>(
  values: readonly Value[],
  keyOf: (value: Value) => unknown = () => '',
): Value[] {
  const sums = new Map<string, Value>();
  for (const value of values) {
    const key = `${String(keyOf(value))} ${assetKey(value.assetId)}`;
    sums.set(key, { ...value, amount: value.amount + (sums.get(key)?.amount ?? 0n) });
  }
  return [...sums.values()].filter(({ amount }) => amount !== 0n);
}

/** Lists the non-zero values, or returns "nothing". */
export const list = (values: readonly Quantity[]): string =>
  values.flatMap(value => (value.amount === 0n ? [] : formatValue(value))).join(' and ') || 'nothing';

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
