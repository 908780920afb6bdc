// Rounding for display. Never use these results as amounts to pay.
import { formatValue, type Quantity, unitOf } from './assets.ts';
import { formatNumber } from './numbers.ts';

/**
 * Rounds an estimate, where more digits would mislead: to four significant digits, or to hundredths if that keeps more.
 */
export function roundEstimate(amount: bigint, exponent: number): bigint {
  const step = 10n ** BigInt(Math.max(0, Math.min(amount.toString().length - 4, exponent - 2)));
  return ((amount + step / 2n) / step) * step;
}

export const showRoughly = (value: Quantity): string =>
  formatValue({ ...value, amount: roundEstimate(value.amount, unitOf(value).exponent) });

/**
 * Formats a value for a list: two decimals from 1,000 up, four decimals from 1 up, and four significant digits below
 * that. It truncates, so it never overstates.
 */
export function showShort(value: Quantity): string {
  const { exponent } = unitOf(value);
  const digits = (value.amount < 0n ? -value.amount : value.amount).toString().length;
  const step = 10n ** BigInt(Math.max(0, digits > exponent + 3 ? exponent - 2 : Math.min(exponent, digits) - 4));
  return formatValue({ ...value, amount: (value.amount / step) * step });
}

/** Formats a value with `show`, prefixed with "+" or "−". */
export const signed = (value: Quantity, show = formatValue): string =>
  value.amount < 0n ? `−${show({ ...value, amount: -value.amount })}` : `+${show(value)}`;

/** Formats a percentage to two decimals. A non-zero share is never shown as 0%. */
export function percent(part: bigint, whole: bigint): string {
  if (whole === 0n || part === 0n) return '0%';
  const hundredths = (part * 20_000n + whole) / (2n * whole);
  return hundredths === 0n ? `under ${formatNumber(1n, 2)}%` : `${formatNumber(hundredths, 2)}%`;
}
