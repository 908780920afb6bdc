import type { BareTradingFunction } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { fromAmount, MAX_AMOUNT } from '../amount.ts';
import { GloamError } from '../errors.ts';
import { divide, type Fixed, fixedToBytes, multiply, ratio, roundDown, roundUp, toFixed } from './fixed-point.ts';

/**
 * A position's constant-sum curve `p * R1 + q * R2`, with a fee in basis points. Every function here trades asset 1
 * (`delta1`) for asset 2 (`lambda2`); `flip` it and its reserves to trade the other way. The order of the operations
 * is that of `BareTradingFunction` in penumbra-sdk-dex, and what fails or panics there throws here.
 */
export interface TradingFunction {
  readonly fee: number;
  readonly p: bigint;
  readonly q: bigint;
}

export interface Reserves {
  readonly r1: bigint;
  readonly r2: bigint;
}

export const BASIS_POINTS = 10_000n;

export const tradingFunctionOf = (message: BareTradingFunction | undefined): TradingFunction => ({
  fee: message?.fee ?? 0,
  p: fromAmount(message?.p),
  q: fromAmount(message?.q),
});

export const flip = ({ fee, p, q }: TradingFunction): TradingFunction => ({ fee, p: q, q: p });

export const flipReserves = ({ r1, r2 }: Reserves): Reserves => ({ r1: r2, r2: r1 });

/** The share of the input that is left after the fee. */
export const gamma = ({ fee }: TradingFunction): Fixed => ratio(BASIS_POINTS - BigInt(fee), BASIS_POINTS);

/** What a unit of asset 2 costs in asset 1, fee included: `q / p / gamma`. Lower is better for the trader. */
export const effectivePrice = (phi: TradingFunction): Fixed => divide(ratio(phi.q, phi.p), gamma(phi));

/** What a unit of asset 1 buys of asset 2: `p / q * gamma`. Rounded by itself, so not quite 1 / `effectivePrice`. */
export const effectivePriceInverse = (phi: TradingFunction): Fixed => multiply(ratio(phi.p, phi.q), gamma(phi));

/** Sorts, byte by byte, as the effective price does. */
export const effectivePriceKeyBytes = (phi: TradingFunction): Uint8Array => fixedToBytes(effectivePrice(phi));

export const convertToLambda2 = (phi: TradingFunction, delta1: Fixed): Fixed =>
  multiply(effectivePriceInverse(phi), delta1);

export const convertToDelta1 = (phi: TradingFunction, lambda2: Fixed): Fixed => multiply(effectivePrice(phi), lambda2);

const costOf = (phi: TradingFunction, lambda2: bigint): bigint => roundUp(convertToDelta1(phi, toFixed(lambda2)));

/** The reserves after a trade. This throws on overflow, where the crate's release build wraps around. */
function traded({ r1, r2 }: Reserves, delta1: bigint, lambda2: bigint): Reserves {
  if (r1 + delta1 > MAX_AMOUNT) throw new GloamError('out_of_range', 'Arithmetic overflow: reserves exceed 128 bits.');
  return { r1: r1 + delta1, r2: r2 - lambda2 };
}

/**
 * Sells up to `delta1` to a position. Either all of it is taken and the output is rounded down, or the position is
 * emptied and the input is rounded up: one rounding, in the position's favour, and no dust left in it.
 */
export function fill(
  phi: TradingFunction,
  delta1: bigint,
  reserves: Reserves,
): { unfilled: bigint; reserves: Reserves; output: bigint } {
  const tentative = convertToLambda2(phi, toFixed(delta1));
  const [input, output] =
    tentative <= toFixed(reserves.r2) ? [delta1, roundDown(tentative)] : [costOf(phi, reserves.r2), reserves.r2];
  return { unfilled: delta1 - input, reserves: traded(reserves, input, output), output };
}

/** Buys exactly `lambda2`, rounding the input up. Undefined when the position holds less than that. */
export function fillOutput(
  phi: TradingFunction,
  reserves: Reserves,
  lambda2: bigint,
): { reserves: Reserves; input: bigint } | undefined {
  if (lambda2 > reserves.r2) return undefined;
  const input = costOf(phi, lambda2);
  return { reserves: traded(reserves, input, lambda2), input };
}
