import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatAmount, fromAmount, MAX_AMOUNT, toAmount } from './amount.ts';

const amounts = fc.bigInt(0n, MAX_AMOUNT);

test('splits an amount into its two 64-bit halves', () => {
  expect(toAmount(2n ** 64n - 1n)).toMatchObject({ lo: 2n ** 64n - 1n, hi: 0n });
  expect(toAmount(3n * 2n ** 64n + 7n)).toMatchObject({ lo: 7n, hi: 3n });
  fc.assert(fc.property(amounts, amount => fromAmount(toAmount(amount)) === amount));
});

test('reads an absent amount as zero', () => {
  expect(fromAmount(undefined)).toBe(0n);
});

test('refuses an amount that the chain cannot hold', () => {
  expect(() => toAmount(MAX_AMOUNT + 1n)).toThrow('does not fit in 128 bits');
  expect(() => toAmount(-1n)).toThrow('cannot be negative');
});

test.each([
  [4_200_000n, 6, '4.2'],
  [1n, 6, '0.000001'],
  [0n, 6, '0'],
  [1_000_000_000n, 6, '1000'],
  [1000n, 0, '1000'],
  [-500_000n, 6, '-0.5'],
  [MAX_AMOUNT, 18, '340282366920938463463.374607431768211455'],
])('formats %s with exponent %s as %s', (amount, exponent, text) => {
  expect(formatAmount(amount, exponent)).toBe(text);
});

test('formatting loses no digit', () => {
  fc.assert(
    fc.property(amounts, fc.nat(45), (amount, exponent) => {
      const [whole, fraction = ''] = formatAmount(amount, exponent).split('.');
      return BigInt(whole + fraction.padEnd(exponent, '0')) === amount;
    }),
  );
});
