import { expect, test } from 'vitest';
import { formatAmount, parseAmount } from './values.ts';

const UM = { symbol: 'UM', exponent: 6 };

test.each([
  [' 1.5 ', 1_500_000n],
  ['1,5', 1_500_000n],
  ['.000001', 1n],
  ['2.50000000', 2_500_000n],
  ['18446744073709.551617', 2n ** 64n + 1n],
])('reads %j exactly', (text, amount) => expect(parseAmount(text, UM)).toBe(amount));

test.each([
  ['1,000', 'Write 1000 or 1.000'],
  ['0.0000001', 'at most 6 decimal places'],
  ['0', 'more than zero'],
  ['-1', 'in digits'],
  ['', 'in digits'],
  ['9'.repeat(40), 'larger than any'],
])('refuses %j and says why', (text, reason) => expect(() => parseAmount(text, UM)).toThrow(reason));

test('shows every digit of an amount, with its sign', () => {
  expect(formatAmount({ amount: -1_234_000_010n, exponent: 6 })).toBe('−1,234.00001');
  expect(formatAmount({ amount: 70n, exponent: 0 })).toBe('70');
});
