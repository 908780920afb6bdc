// For figures that are shown, and never paid.
import { formatValue, type Quantity, unitOf } from './assets.ts';
import { formatNumber } from './numbers.ts';

/** For an estimate, whose further digits would only mislead: four of them, or down to hundredths if that is more. */
export function roundEstimate(amount: bigint, exponent: number): bigint {
  const step = 10n ** BigInt(Math.max(0, Math.min(amount.toString().length - 4, exponent - 2)));
  return ((amount + step / 2n) / step) * step;
}

export const showRoughly = (value: Quantity): string =>
  formatValue({ ...value, amount: roundEstimate(value.amount, unitOf(value).exponent) });

/** For a list: two decimals from a thousand on, four from one on, and four digits below that. Never more than there is. */
export function showShort(value: Quantity): string {
  const { exponent } = unitOf(value);
  const digits = (value.amount < 0n ? -value.amount : value.amount).toString().length;
  const step = 10n ** BigInt(Math.max(0, digits > exponent + 3 ? exponent - 2 : Math.min(exponent, digits) - 4));
  return formatValue({ ...value, amount: (value.amount / step) * step });
}

/** With "+" or "−", in the form that `show` gives. */
export const signed = (value: Quantity, show = formatValue): string =>
  value.amount < 0n ? `−${show({ ...value, amount: -value.amount })}` : `+${show(value)}`;

/** To two decimals, and never as 0% if it is more. */
export function percent(part: bigint, whole: bigint): string {
  if (whole === 0n || part === 0n) return '0%';
  const hundredths = (part * 20_000n + whole) / (2n * whole);
  return hundredths === 0n ? `under ${formatNumber(1n, 2)}%` : `${formatNumber(hundredths, 2)}%`;
}
