// Formats numbers for people. Every output can be pasted back into an input field, where it parses unambiguously.
import { formatAmount } from './amount.ts';

/** Matches three digits after the only separator, which means thousands in some countries and a fraction in others. */
export const AMBIGUOUS = /^0*[1-9](\d{0,2}\.\d{3}|\d*,\d{3}|\d*\.000)$/;

let style: { point: string; group: (whole: bigint) => string } = { point: '.', group: String };

/**
 * Sets the locale for numbers. An app calls this once in each thread, at startup. The locale is not an argument of the
 * formatters because nearly every sentence contains an amount. The default is a decimal point and no grouping.
 */
export function writeNumbersFor(locale: string | undefined): void {
  const format = locale && new Intl.NumberFormat(locale, { numberingSystem: 'latn' });
  style = format
    ? { point: format.format(0.5).includes(',') ? ',' : '.', group: whole => format.format(whole) }
    : { point: '.', group: String };
}

export const decimalMark = (): string => style.point;

/** Formats an integer, such as a count or a height. */
export const formatWhole = (whole: number | bigint): string =>
  style.group(BigInt(typeof whole === 'number' ? Math.round(whole) : whole));

/** Base units as display units, with every digit. Zeros are added where "1,000" or "1.234" could be read in two ways. */
export function formatNumber(amount: bigint, exponent: number, { isGrouped = true } = {}): string {
  if (amount < 0n) return `-${formatNumber(-amount, exponent, { isGrouped })}`;
  const [whole = '', fraction] = formatAmount(amount, exponent).split('.');
  const text = (isGrouped ? style.group(BigInt(whole)) : whole) + (fraction ? style.point + fraction : '');
  if (!AMBIGUOUS.test(text)) return text;
  if (fraction) return `${text}0`;
  return exponent > 0 ? `${text}${style.point}00` : whole;
}
