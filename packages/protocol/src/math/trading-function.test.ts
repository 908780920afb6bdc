import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_AMOUNT } from '../amount.ts';
import { ONE, ratio, toFixed, ZERO } from './fixed-point.ts';
import {
  convertToDelta1,
  convertToLambda2,
  effectivePrice,
  effectivePriceInverse,
  effectivePriceKeyBytes,
  fill,
  fillOutput,
  flip,
  gamma,
} from './trading-function.ts';

const coefficient = fc.bigInt(1n, 1n << 40n);
const phis = fc.record({ fee: fc.nat(5000), p: coefficient, q: coefficient });
const amount = fc.bigInt(0n, 1n << 80n);

test('gamma is 1 with no fee, 0.997 at 30 basis points and 0 at 10,000', () => {
  expect([0, 30, 10_000].map(fee => gamma({ fee, p: 1n, q: 1n }))).toEqual([ONE, ratio(997n, 1000n), ZERO]);
});

test('the fee raises the price in both directions', () => {
  const phi = { fee: 5000, p: 1n, q: 4n };
  expect([effectivePrice(phi), effectivePriceInverse(phi)]).toEqual([toFixed(8n), ratio(1n, 8n)]);
  expect(effectivePrice(flip(phi))).toBe(ratio(1n, 2n));
  expect(convertToLambda2(phi, toFixed(4n))).toBe(ratio(1n, 2n));
  expect(convertToDelta1(phi, toFixed(4n))).toBe(toFixed(32n));
});

test('price keys sort as prices do', () => {
  fc.assert(
    fc.property(phis, phis, (a, b) => {
      const order = Math.sign(Number(effectivePrice(a) - effectivePrice(b)));
      expect(Buffer.compare(effectivePriceKeyBytes(a), effectivePriceKeyBytes(b))).toBe(order);
    }),
  );
});

test('a fill that empties the position hands back the rest of its input', () => {
  expect(fill({ fee: 0, p: 2n, q: 1n }, 100n, { r1: 1n, r2: 51n })).toEqual({
    unfilled: 74n,
    reserves: { r1: 27n, r2: 0n },
    output: 51n,
  });
});

test('a fill conserves both assets, and never costs the position value', () => {
  fc.assert(
    fc.property(phis, amount, amount, amount, (phi, input, r1, r2) => {
      const { unfilled, reserves, output } = fill(phi, input, { r1, r2 });
      expect([reserves.r1 + unfilled, reserves.r2 + output]).toEqual([r1 + input, r2]);
      expect(unfilled === 0n || reserves.r2 === 0n).toBe(true);
      expect(phi.p * reserves.r1 + phi.q * reserves.r2).toBeGreaterThanOrEqual(phi.p * r1 + phi.q * r2);
    }),
  );
});

test('an exact output rounds its input up, and cannot exceed the reserves', () => {
  const phi = { fee: 30, p: 1n, q: 1n };
  expect(fillOutput(phi, { r1: 0n, r2: 1000n }, 1000n)).toEqual({ reserves: { r1: 1004n, r2: 0n }, input: 1004n });
  expect(fillOutput(phi, { r1: 0n, r2: 1000n }, 1001n)).toBeUndefined();
});

test('a fill that overflows is refused', () => {
  expect(() => fill({ fee: 0, p: 2n, q: 1n }, MAX_AMOUNT, { r1: 0n, r2: 1n })).toThrow('overflow');
  expect(() => fill({ fee: 0, p: 1n, q: 1n }, 1n, { r1: MAX_AMOUNT, r2: 1n })).toThrow('overflow');
});
