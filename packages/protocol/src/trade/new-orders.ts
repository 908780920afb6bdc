// Turns what a trader types into the positions and auctions that the planner takes.
import { DutchAuctionDescription } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { toAmount } from '../amount.ts';
import { unitOf } from '../assets.ts';
import { GloamError } from '../errors.ts';
import type { Ratio } from '../math/fee-ratio.ts';
import { type Fixed, ONE } from '../math/fixed-point.ts';
import { parseAmount } from '../typed-amount.ts';
import type { Side } from './order.ts';
import type { Pair } from './pair.ts';

const LADDER_POSITIONS = { least: 2, most: 30 };

/** A coefficient has 80 bits. Leaving some unused keeps the chain's arithmetic far from overflowing. */
const COEFFICIENT_BITS = 72;
const AUCTION_STEPS = 60n;

const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);
const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));
const isBelow = (a: Ratio, b: Ratio): boolean => a.numerator * b.denominator < b.numerator * a.denominator;

/**
 * The trading function's coefficients for a price. They are exact unless the price has more digits than they can hold.
 */
function coefficientsOf({ numerator, denominator }: Ratio): { p: bigint; q: bigint } {
  const divisor = gcd(numerator, denominator);
  const p = numerator / divisor;
  const q = denominator / divisor;
  const excess = BigInt(Math.max(0, (p > q ? p : q).toString(2).length - COEFFICIENT_BITS));
  if (excess > 0n && (p < q ? p : q) >> excess < 1_000_000n) throw refuse('This price is too far out for the chain.');
  return { p: p >> excess, q: q >> excess };
}

interface Offer {
  pair: Pair;
  side: Side;
  price: Ratio;
  /** An amount of the base asset for a sale, or of the quote asset for a purchase. */
  reserve: bigint;
  fee: number;
  closeOnFill: boolean;
}

function positionOf({ pair, side, price, reserve, fee, closeOnFill }: Offer): Position {
  if (reserve === 0n) throw refuse('The amount is too small to place at this price.');
  const { p, q } = coefficientsOf(price);
  return new Position({
    phi: {
      pair: { asset1: pair.base.assetId, asset2: pair.quote.assetId },
      component: { fee, p: toAmount(p), q: toAmount(q) },
    },
    reserves: { r1: toAmount(side === 'sell' ? reserve : 0n), r2: toAmount(side === 'buy' ? reserve : 0n) },
    closeOnFill,
  });
}

/** The cost of `amount` of the base asset in the quote asset, rounded up so that a buyer gets all of it. */
export const costAt = ({ numerator, denominator }: Ratio, amount: bigint): bigint =>
  (amount * numerator + denominator - 1n) / denominator;

/** The most of the base asset that `funds` of the quote asset buy. */
export const amountFor = ({ numerator, denominator }: Ratio, funds: bigint): bigint =>
  (funds * denominator) / numerator;

/** A position that trades `amount` of the base asset at `price`, and closes once it is filled. */
export const limitOrder = (pair: Pair, side: Side, amount: bigint, price: Ratio): Position =>
  positionOf({
    pair,
    side,
    price,
    reserve: side === 'sell' ? amount : costAt(price, amount),
    fee: 0,
    closeOnFill: true,
  });

export interface Ladder {
  low: Ratio;
  high: Ratio;
  count: number;
  /** In basis points. */
  fee: number;
  /** The amount of the base asset to sell, and of the quote asset to buy with. */
  base: bigint;
  quote: bigint;
  /** The market price. Needed only when both assets are given, to decide which positions buy and which sell. */
  market?: Fixed;
}

/** Positions at evenly spaced prices from `low` to `high`. Each side's funds are shared equally among its positions. */
export function ladder(pair: Pair, { low, high, count, fee, base, quote, market }: Ladder): Position[] {
  const { least, most } = LADDER_POSITIONS;
  if (!Number.isInteger(count) || count < least || count > most) {
    throw refuse(`A ladder has from ${least} to ${most} positions.`);
  }
  if (!isBelow(low, high)) throw refuse('The highest price must be above the lowest.');
  if (base === 0n && quote === 0n) throw refuse('Enter an amount to sell, to buy with, or both.');
  const gaps = BigInt(count - 1);
  const prices = Array.from({ length: count }, (_, i) => ({
    numerator: low.numerator * high.denominator * (gaps - BigInt(i)) + high.numerator * low.denominator * BigInt(i),
    denominator: low.denominator * high.denominator * gaps,
  }));

  // Without a market price, the middle of the range divides the buys from the sells.
  const below = market
    ? prices.filter(price => isBelow(price, { numerator: market, denominator: ONE })).length
    : count >> 1;
  let buys = below;
  if (quote === 0n) buys = 0;
  else if (base === 0n) buys = count;
  if (quote > 0n && buys === 0) {
    throw refuse(
      `The whole range is above the market, so nothing would buy. Leave out the ${unitOf(pair.quote).name}.`,
    );
  }
  if (base > 0n && buys === count) {
    throw refuse(
      `The whole range is below the market, so nothing would sell. Leave out the ${unitOf(pair.base).name}.`,
    );
  }
  const share = (funds: bigint, i: number, parts: number) =>
    (funds * BigInt(i + 1)) / BigInt(parts) - (funds * BigInt(i)) / BigInt(parts);
  return prices.map((price, i) => {
    const side = i < buys ? 'buy' : 'sell';
    const reserve = side === 'buy' ? share(quote, i, buys) : share(base, i - buys, count - buys);
    return positionOf({ pair, side, price, reserve, fee, closeOnFill: false });
  });
}

/** Parses a typed percentage into basis points. */
export function parseFee(typed: string): number {
  const points = parseAmount(typed.replace(/\s*%\s*$/, '') || '0', 18);
  if (points % 10n ** 16n !== 0n || points > 50n * 10n ** 18n)
    throw refuse('A fee is from 0 to 50%, in steps of 0.01%.');
  return Number(points / 10n ** 16n);
}

export interface Auction {
  side: Side;
  /** An amount of the base asset for a sale, or of the quote asset for a purchase. */
  amount: bigint;
  first: Ratio;
  last: Ratio;
  startHeight: bigint;
  blocks: bigint;
}

/** The chain requires steps of equal length, so the duration is rounded up to a multiple of the number of steps. */
export function dutchAuction(
  { base, quote }: Pair,
  { side, amount, first, last, startHeight, blocks }: Auction,
): DutchAuctionDescription {
  const sells = side === 'sell';
  if (!(sells ? isBelow(last, first) : isBelow(first, last))) {
    throw refuse(`An auction that ${sells ? 'sells starts above' : 'buys starts below'} its last price.`);
  }
  const output = (price: Ratio) => toAmount(sells ? costAt(price, amount) : amountFor(price, amount));
  return new DutchAuctionDescription({
    input: { amount: toAmount(amount), assetId: (sells ? base : quote).assetId },
    outputId: (sells ? quote : base).assetId,
    maxOutput: output(first),
    minOutput: output(last),
    startHeight,
    endHeight: startHeight + ((blocks + AUCTION_STEPS - 1n) / AUCTION_STEPS) * AUCTION_STEPS,
    stepCount: AUCTION_STEPS,
  });
}
