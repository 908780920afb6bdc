import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatAmount, MAX_AMOUNT } from './amount.ts';
import { parseAmount } from './typed-amount.ts';

it('reads back every amount that it shows', () => {
  fc.assert(
    fc.property(fc.bigInt(0n, MAX_AMOUNT), fc.nat(18), (amount, exponent) => {
      expect(parseAmount(formatAmount(amount, exponent), exponent)).toBe(amount);
    }),
  );
});

it.each([
  ['1,5', 1_500_000n],
  [' .5\n', 500_000n],
  ['0,125', 125_000n],
  ['1\u00a0000.50', 1_000_500_000n],
  ['1.000,50', 1_000_500_000n],
  ['1,000,000', 1_000_000_000_000n],
  ['２.５０００００００', 2_500_000n],
])('reads %j', (typed, amount) => expect(parseAmount(typed, 6)).toBe(amount));

it.each([
  ['1,000', 'Write 1000 or 1.000'],
  ['0.0000001', '6 decimal places, not 7'],
  ['1e3', 'digits alone'],
  ['10penumbra', 'digits alone'],
  ['-1', 'digits alone'],
  ['1,00,0', 'digits alone'],
  ['.', 'digits alone'],
  ['9'.repeat(40), 'more than the chain can hold'],
])('refuses %j and says why', (typed, reason) => expect(() => parseAmount(typed, 6)).toThrow(reason));
