import { MAX_AMOUNT } from '../amount.ts';
import { GloamError } from '../errors.ts';
import { ONE } from './fixed-point.ts';
import { effectivePriceInverse, type Reserves, type TradingFunction } from './trading-function.ts';

export interface Ratio {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

export type Rounding = 'floor' | 'ceiling';

/** A fee as a fraction of an amount, from 0 to 1, with the direction in which it is rounded. */
export interface FeeRatio extends Ratio {
  readonly rounding: Rounding;
}

/** Both ends are included. */
export interface Range {
  readonly min: bigint;
  readonly max: bigint;
}

export function feeRatio(numerator: bigint, denominator: bigint, rounding: Rounding): FeeRatio {
  if (denominator <= 0n || numerator < 0n || numerator > denominator) {
    throw new GloamError('out_of_range', `A fee is between 0 and 1, but this is ${numerator}/${denominator}.`);
  }
  return { numerator, denominator, rounding };
}

const divideRoundingUp = (x: bigint, y: bigint): bigint => (x + y - 1n) / y;

/** Splits `amount` into a fee and a remainder that add up to it exactly. */
export function applyFee(ratio: FeeRatio, amount: bigint): { fee: bigint; remainder: bigint } {
  const product = amount * ratio.numerator;
  const fee = ratio.rounding === 'floor' ? product / ratio.denominator : divideRoundingUp(product, ratio.denominator);
  return { fee, remainder: amount - fee };
}

/** The amounts x for which x * n / d rounds to `result`. */
function inputsBehind({ numerator: n, denominator: d }: Ratio, rounding: Rounding, result: bigint): Range | undefined {
  if (result < 0n) return undefined;
  if (n === 0n) return result === 0n ? { min: 0n, max: MAX_AMOUNT } : undefined;
  // Floor: result * d <= x * n < (result + 1) * d. Ceiling: (result - 1) * d < x * n <= result * d.
  const [min, max] =
    rounding === 'floor'
      ? [divideRoundingUp(result * d, n), divideRoundingUp((result + 1n) * d, n) - 1n]
      : [result === 0n ? 0n : ((result - 1n) * d) / n + 1n, (result * d) / n];
  return min > MAX_AMOUNT ? undefined : { min, max: max > MAX_AMOUNT ? MAX_AMOUNT : max };
}

/** Every amount that pays exactly `fee`. Undefined when none does. */
export const inputsBehindFee = (ratio: FeeRatio, fee: bigint): Range | undefined =>
  inputsBehind(ratio, ratio.rounding, fee);

/** Every amount that leaves exactly `remainder`. The remainder is the complementary fraction, rounded the other way. */
export const inputsBehindRemainder = (
  { numerator, denominator, rounding }: FeeRatio,
  remainder: bigint,
): Range | undefined =>
  inputsBehind(
    { numerator: denominator - numerator, denominator },
    rounding === 'floor' ? 'ceiling' : 'floor',
    remainder,
  );

/** A position on a route, oriented so that asset 1 goes in and asset 2 comes out. */
export interface Hop {
  readonly phi: TradingFunction;
  readonly reserves: Reserves;
}

/**
 * The least input for which `fill`, hop after hop, gives at least `output`. Undefined when a position holds too little.
 *
 * A swap states its input, so the chain fills it forwards: this undoes that rounding. `fillOutput` can quote one unit
 * too few: at 3 for 1 it asks for 3, and 3 times a truncated third rounds down to nothing.
 */
export function quoteInput(route: readonly Hop[], output: bigint): bigint | undefined {
  return route.reduceRight<bigint | undefined>((wanted, { phi, reserves }) => {
    if (wanted === undefined || wanted > reserves.r2) return undefined;
    return inputsBehind({ numerator: effectivePriceInverse(phi), denominator: ONE }, 'floor', wanted)?.min;
  }, output);
}
