import { formatValue, type Quantity } from '../assets.ts';

/** The values that are not zero, or "nothing". */
export const list = (values: readonly Quantity[]): string =>
  values.flatMap(value => (value.amount === 0n ? [] : formatValue(value))).join(' and ') || 'nothing';
