import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compose, compoundedSlashing, FULL_REDUCTION, NO_REDUCTION, reduce, reduction, routeFee } from './reduction.ts';

const percent = share => reduction(share, 100n);
const reductions = fc
  .tuple(fc.bigInt(0n, 1n << 40n), fc.bigInt(1n, 1n << 40n))
  .map(([n, d]) => reduction(n % (d + 1n), d));

test('25% off 100 leaves 75', () => {
  expect(reduce(percent(25n), 100n)).toBe(75n);
});

test('20% and then 10% take 28%, and leave 72 of 100', () => {
  const both = compose([percent(20n), percent(10n)]);
  expect(both).toEqual(percent(28n));
  expect(reduce(both, 100n)).toBe(72n);
});

test('no reduction changes nothing, and a full one leaves nothing', () => {
  expect(compose([percent(25n), NO_REDUCTION])).toEqual(percent(25n));
  expect(compose([percent(25n), FULL_REDUCTION])).toEqual(FULL_REDUCTION);
  expect(reduce(FULL_REDUCTION, 50n)).toBe(0n);
});

test('neither order nor grouping matters', () => {
  fc.assert(
    fc.property(reductions, reductions, reductions, (x, y, z) => {
      expect(compose([compose([x, y]), z])).toEqual(compose([compose([z, y]), x]));
    }),
  );
});

test('two hops of 30 basis points cost 59.91, and two slashings of 10% take 19%', () => {
  expect(routeFee([30, 30])).toEqual(reduction(5991n, 1_000_000n));
  expect(compoundedSlashing([10_000_000n, 10_000_000n])).toEqual(percent(19n));
});

test('a reduction outside 0 to 1 is refused', () => {
  expect(() => percent(101n)).toThrow('101/100');
  expect(() => percent(-1n)).toThrow('-1/100');
});
