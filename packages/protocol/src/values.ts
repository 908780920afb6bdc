// Several amounts at once.
import { assetKey, formatValue, type Quantity } from './assets.ts';

/** Adds up the values that share an asset and whatever `keyOf` gives, and leaves out what comes to zero. */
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

/** The values that are not zero, or "nothing". */
export const list = (values: readonly Quantity[]): string =>
  values.flatMap(value => (value.amount === 0n ? [] : formatValue(value))).join(' and ') || 'nothing';

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
