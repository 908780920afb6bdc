import { MAX_AMOUNT } from './amount.ts';
import { GloamError } from './errors.ts';

const MAX_LENGTH = 100;
const PLAIN = /^(\d*)(?:[.,](\d*))?$/;
/** Thousands in groups of three, then perhaps a fraction after another mark. */
const GROUPED = /^([1-9]\d{0,2}([ .,'’_])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?$/;
/** One thousand in some countries, and one in others. */
const AMBIGUOUS = /^[1-9]\d{0,2},\d{3}$/;

const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);

/** An amount as typed, in units of `10 ** exponent`, as base units. A lone point is always a decimal point. */
export function parseAmount(typed: string, exponent: number): bigint {
  if (typed.length > MAX_LENGTH) throw refuse('This is far too long to be an amount.');
  const text = typed.normalize('NFKC').trim();
  if (AMBIGUOUS.test(text)) {
    throw refuse(`"${text}" can be read in two ways. Write ${text.replace(',', '')} or ${text.replace(',', '.')}.`);
  }
  const [plain, grouped] = [PLAIN.exec(text), GROUPED.exec(text)];
  const [whole = '', fraction = ''] = plain ? [plain[1], plain[2]] : [grouped?.[1]?.replace(/\D/g, ''), grouped?.[3]];
  if (whole + fraction === '') throw refuse('Write the amount in digits alone, such as 12.5.');

  const decimals = fraction.replace(/0+$/, '');
  if (decimals.length > exponent) throw refuse(`This asset has ${exponent} decimal places, not ${decimals.length}.`);
  const amount = BigInt(whole + decimals.padEnd(exponent, '0'));
  if (amount > MAX_AMOUNT) throw refuse('This amount is more than the chain can hold.');
  return amount;
}
