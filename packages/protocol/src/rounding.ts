// For figures that are shown, and never paid.
import { formatValue, type Quantity, unitOf } from './assets.ts';

/** For an estimate, whose further digits would only mislead: four of them, or down to hundredths if that is more. */
export function roundEstimate(amount: bigint, exponent: number): bigint {
  const step = 10n ** BigInt(Math.max(0, Math.min(amount.toString().length - 4, exponent - 2)));
  return ((amount + step / 2n) / step) * step;
}

export const showRoughly = (value: Quantity): string =>
  formatValue({ ...value, amount: roundEstimate(value.amount, unitOf(value).exponent) });

/** To two decimals, and never as 0% if it is more. */
export function percent(part: bigint, whole: bigint): string {
  if (whole === 0n || part === 0n) return '0%';
  const hundredths = (part * 20_000n + whole) / (2n * whole);
  return hundredths === 0n ? 'under 0.01%' : `${Number(hundredths) / 100}%`;
}
