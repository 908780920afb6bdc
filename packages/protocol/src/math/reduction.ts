import { GloamError } from '../errors.ts';
import type { Ratio } from './fee-ratio.ts';
import { BASIS_POINTS } from './trading-function.ts';

/**
 * The fraction that a fee or a penalty removes, from 0 to 1, in lowest terms. Reductions do not add: 20% and then 10%
 * take 28%. Nothing here rounds until an amount is reduced, so neither order nor grouping matters.
 */
export type Reduction = Ratio;

function greatestCommonDivisor(x: bigint, y: bigint): bigint {
  while (y !== 0n) [x, y] = [y, x % y];
  return x;
}

export function reduction(numerator: bigint, denominator: bigint): Reduction {
  if (denominator <= 0n || numerator < 0n || numerator > denominator) {
    throw new GloamError('out_of_range', `A reduction is between 0 and 1, but this is ${numerator}/${denominator}.`);
  }
  const divisor = greatestCommonDivisor(numerator, denominator);
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}

export const NO_REDUCTION = reduction(0n, 1n);
export const FULL_REDUCTION = reduction(1n, 1n);

/** The combined effect of applying reductions in sequence: `1 - (1 - x)(1 - y)`. */
export const compose = (reductions: readonly Reduction[]): Reduction =>
  reductions.reduce((x, y) => {
    const denominator = x.denominator * y.denominator;
    return reduction(denominator - (x.denominator - x.numerator) * (y.denominator - y.numerator), denominator);
  }, NO_REDUCTION);

/** What is left of `amount`, rounded down. */
export const reduce = ({ numerator, denominator }: Reduction, amount: bigint): bigint =>
  (amount * (denominator - numerator)) / denominator;

/** The total fee of a route, from each hop's fee in basis points. */
export const routeFee = (fees: readonly number[]): Reduction =>
  compose(fees.map(fee => reduction(BigInt(fee), BASIS_POINTS)));

/**
 * The total of several slashings, each in basis points of basis points, as the chain's parameters state them. The
 * chain's own `Penalty` truncates at each step: what a claim pays comes from `applyPenalty` in stake-rates.
 */
export const compoundedSlashing = (penalties: readonly bigint[]): Reduction =>
  compose(penalties.map(penalty => reduction(penalty, BASIS_POINTS * BASIS_POINTS)));
