import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_AMOUNT } from '../amount.ts';
import { applyFee, feeRatio, inputsBehindFee, inputsBehindRemainder, quoteInput } from './fee-ratio.ts';
import { fill, fillOutput } from './trading-function.ts';

test('a fee of 4 basis points on 1,000,000,001 rounds up to 400,001', () => {
  expect(applyFee(feeRatio(4n, 10_000n, 'ceiling'), 1_000_000_001n)).toEqual({
    fee: 400_001n,
    remainder: 999_600_000n,
  });
});

test('two inputs leave 900,000,000 after a tenth that is rounded up', () => {
  const tenth = feeRatio(1n, 10n, 'ceiling');
  expect(applyFee(tenth, 1_000_000_001n)).toEqual({ fee: 100_000_001n, remainder: 900_000_000n });
  expect(applyFee(tenth, 1_000_000_000n)).toEqual({ fee: 100_000_000n, remainder: 900_000_000n });
  expect(inputsBehindRemainder(tenth, 900_000_000n)).toEqual({ min: 1_000_000_000n, max: 1_000_000_001n });
});

test('ten inputs pay 100,000,000 as a tenth that is rounded down', () => {
  const tenth = feeRatio(1n, 10n, 'floor');
  expect(applyFee(tenth, 1_000_000_001n)).toEqual({ fee: 100_000_000n, remainder: 900_000_001n });
  const { min, max } = inputsBehindFee(tenth, 100_000_000n);
  expect(applyFee(tenth, min)).toEqual({ fee: 100_000_000n, remainder: 900_000_000n });
  expect(applyFee(tenth, max)).toEqual({ fee: 100_000_000n, remainder: 900_000_009n });
});

test.each([
  ['fee', inputsBehindFee],
  ['remainder', inputsBehindRemainder],
])('the range behind a %s holds every input that gives it, and no other', (part, inputsBehind) => {
  const ratios = fc
    .tuple(fc.bigInt(0n, 10_000n), fc.bigInt(1n, 10_000n), fc.constantFrom('floor', 'ceiling'))
    .map(([n, d, rounding]) => feeRatio(n % (d + 1n), d, rounding));
  fc.assert(
    fc.property(ratios, fc.bigInt(0n, MAX_AMOUNT), (ratio, amount) => {
      const partOf = input => applyFee(ratio, input)[part];
      const { min, max } = inputsBehind(ratio, partOf(amount));
      expect([partOf(min), partOf(max)]).toEqual([partOf(amount), partOf(amount)]);
      expect(min === 0n || partOf(min - 1n) < partOf(amount)).toBe(true);
      expect(max === MAX_AMOUNT || partOf(max + 1n) > partOf(amount)).toBe(true);
    }),
    { numRuns: 500 },
  );
});

test('no input is behind a result that cannot occur', () => {
  expect(inputsBehindFee(feeRatio(0n, 1n, 'ceiling'), 1n)).toBeUndefined();
  expect(inputsBehindRemainder(feeRatio(1n, 1n, 'floor'), 1n)).toBeUndefined();
  expect(inputsBehindRemainder(feeRatio(1n, 2n, 'floor'), MAX_AMOUNT)).toBeUndefined();
});

test('a fee above the whole amount, or over zero, is refused', () => {
  expect(() => feeRatio(11n, 10n, 'floor')).toThrow('11/10');
  expect(() => feeRatio(0n, 0n, 'floor')).toThrow('0/0');
});

test('a quote buys the wanted output over a route, and one unit less does not', () => {
  const coefficient = fc.bigInt(1n, 1000n);
  const hop = fc
    .record({ fee: fc.nat(5000), p: coefficient, q: coefficient })
    .map(phi => ({ phi, reserves: { r1: 0n, r2: 1n << 80n } }));
  fc.assert(
    fc.property(fc.array(hop, { minLength: 1, maxLength: 4 }), fc.bigInt(1n, 1n << 40n), (route, wanted) => {
      const outputOf = input => route.reduce((amount, { phi, reserves }) => fill(phi, amount, reserves).output, input);
      const input = quoteInput(route, wanted);
      expect(outputOf(input)).toBeGreaterThanOrEqual(wanted);
      expect(outputOf(input - 1n)).toBeLessThan(wanted);
    }),
  );
});

test('a quote allows for the truncated price, and stops at the reserves', () => {
  const hop = { phi: { fee: 0, p: 1n, q: 3n }, reserves: { r1: 0n, r2: 10n } };
  expect(fillOutput(hop.phi, hop.reserves, 1n).input).toBe(3n);
  expect(quoteInput([hop], 1n)).toBe(4n);
  expect(quoteInput([hop], 11n)).toBeUndefined();
  expect(quoteInput([hop, hop], 4n)).toBeUndefined();
});
