import { expect, it } from 'vitest';
import { inputFor, priceImpact, totalFee } from './swap-quote.ts';

const selling = (p, q, fee) => ({ phi: { p, q, fee }, reserves: { r1: 0n, r2: 10n ** 12n } });
const share = ({ numerator, denominator }) => Number((numerator * 10n ** 9n) / denominator) / 1e9;

// The first hop gives 2 less 1% until that runs out, and then 1 less 10%. The second gives 3 less 2%.
const books = [[selling(2n, 1n, 100), selling(1n, 1n, 1000)], [selling(3n, 1n, 200)]];
const fills = [
  { books, amounts: [3_000_000n, 5_940_000n, 17_463_600n] },
  { books, amounts: [1_000_000n, 900_000n, 2_646_000n] },
];

it("composes a route's fees, and weighs each stretch by its input", () => {
  expect(share(totalFee(fills.slice(0, 1)))).toBeCloseTo(1 - 0.99 * 0.98, 7);
  expect(share(totalFee(fills))).toBeCloseTo(0.75 * (1 - 0.99 * 0.98) + 0.25 * (1 - 0.9 * 0.98), 7);
});

it('finds no price impact until the best price runs out', () => {
  expect(share(priceImpact(fills.slice(0, 1)))).toBe(0);
  expect(share(priceImpact(fills))).toBeCloseTo(1 - 20_109_600 / (4_000_000 * 1.98 * 2.94), 5);
});

it('finds the input for an output within either stretch, and none past the last', () => {
  expect(Number(inputFor(fills, 5_821_200n))).toBeCloseTo(1_000_000, -1);
  expect(Number(inputFor(fills, 17_463_600n + 1_323_000n))).toBeCloseTo(3_500_000, -1);
  expect(inputFor(fills, 20_109_601n)).toBeUndefined();
});
