import { RateData } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toAmount } from '../amount.ts';
import { compoundedSlashing, reduce } from './reduction.ts';
import { applyPenalty, compoundPenalties, delegationAmount, penaltyOf, unbondedAmount } from './stake-rates.ts';

const rateOf = rate => new RateData({ validatorExchangeRate: toAmount(rate) });

test('converts with the truncated rate, which can give one unit less than the exact one', () => {
  expect(delegationAmount(rateOf(125_000_000n), 1000n)).toBe(800n);
  expect(unbondedAmount(rateOf(125_000_000n), 800n)).toBe(1000n);
  expect(unbondedAmount(rateOf(110_000_000n), 1000n)).toBe(1099n);
});

test('a rate of zero yields no delegation tokens', () => {
  expect(delegationAmount(rateOf(0n), 1000n)).toBe(0n);
});

test('delegating and undelegating at one rate never gains', () => {
  fc.assert(
    fc.property(fc.bigInt(1n, 1n << 32n).map(rateOf), fc.bigInt(0n, 1n << 80n), (rate, amount) => {
      expect(unbondedAmount(rate, delegationAmount(rate, amount))).toBeLessThanOrEqual(amount);
    }),
  );
});

test('a penalty takes its share, and cannot take more than all', () => {
  expect([0n, 10_000_000n, 100_000_000n].map(share => applyPenalty(penaltyOf(share), 1000n))).toEqual([
    1000n,
    900n,
    0n,
  ]);
  expect(() => penaltyOf(100_000_001n)).toThrow('underflow');
});

test('compounded penalties leave what their exact composition does, to within one unit', () => {
  fc.assert(
    fc.property(fc.array(fc.bigInt(0n, 100_000_000n)), fc.bigInt(0n, 1n << 100n), (shares, amount) => {
      const left = applyPenalty(compoundPenalties(shares.map(penaltyOf)), amount);
      expect([-1n, 0n, 1n]).toContain(left - reduce(compoundedSlashing(shares), amount));
    }),
  );
});
