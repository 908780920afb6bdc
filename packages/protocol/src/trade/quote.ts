// What a swap would get, worked out from the node's simulation and the positions along its routes.
import type { AssetId, Value } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { fromAmount } from '../amount.ts';
import { assetKey, unitOf } from '../assets.ts';
import type { Hop, Ratio } from '../math/fee-ratio.ts';
import type { Fixed } from '../math/fixed-point.ts';
import { bestRate, type Fill, inputFor, priceImpact, totalFee } from '../math/swap-quote.ts';
import {
  effectivePrice,
  effectivePriceInverse,
  flip,
  flipReserves,
  tradingFunctionOf,
} from '../math/trading-function.ts';
import type { Spread } from './depth.ts';
import { type Pair, priceOfTrade, showPrice } from './pair.ts';

export interface Market {
  /** For each fill, the amounts along its route. */
  simulate(amount: bigint, from: AssetId, to: AssetId): Promise<Value[][]>;
  /** The positions that buy `start` for `end`, best first. */
  book(start: AssetId, end: AssetId): Promise<Position[]>;
}
/**
 * The most that a position can hold. Simulating a sale of this size returns the whole market, and reveals nothing about
 * the user's balance to the node.
 */
const MAX_RESERVE = (1n << 80n) - 1n;

export interface Quote {
  input: bigint;
  output: bigint;
  /** The part of the input that finds no buyer. */
  unfilled: bigint;
  /** The assets along each route, and how much of the input takes it. */
  routes: { assets: AssetId[]; input: bigint }[];
  fee: Ratio;
  impact: Ratio;
  /** What a base unit of the input would buy if the swap did not move the price. */
  bestRate: Fixed;
}

/**
 * Price impact thresholds, in percent. From `high` a swap gets a warning, and from `heavy` the user must acknowledge
 * the loss separately.
 */
export const IMPACT = { high: 2n, heavy: 10n };

export const reaches = ({ numerator, denominator }: Ratio, percent: bigint): boolean =>
  numerator > 0n && numerator * 100n >= denominator * percent;

/** The node answered, and the swap would buy nothing. */
export class NothingBought extends Error {}

/** The price that a swap would get, over the part of it that finds a buyer. */
export const rateOf = ({ input, unfilled, output }: Quote, pair: Pair, from: AssetId): string =>
  `1 ${unitOf(pair.base).label} ≈ ${showPrice(priceOfTrade(pair, from, input - unfilled, output), pair)}`;

function hopFrom(start: AssetId, { phi, reserves }: Position): Hop {
  const hop = {
    phi: tradingFunctionOf(phi?.component),
    reserves: { r1: fromAmount(reserves?.r1), r2: fromAmount(reserves?.r2) },
  };
  return assetKey(phi?.pair?.asset1) === assetKey(start)
    ? hop
    : { phi: flip(hop.phi), reserves: flipReserves(hop.reserves) };
}

async function readBook(market: Market, start: AssetId, end: AssetId): Promise<Hop[]> {
  const book = (await market.book(start, end)).map(position => hopFrom(start, position));
  if (book.length === 0) throw new Error('The market moved while Gloam read it. Ask for the quote again.');
  return book;
}

async function simulate(
  market: Market,
  amount: bigint,
  from: AssetId,
  to: AssetId,
): Promise<(Fill & { assets: AssetId[] })[]> {
  const traces = await market.simulate(amount, from, to);
  const books = new Map<string, Promise<Hop[]>>();
  function bookOf(start: AssetId, end: AssetId): Promise<Hop[]> {
    const key = assetKey(start) + assetKey(end);
    if (!books.has(key)) books.set(key, readBook(market, start, end));
    return books.get(key)!;
  }
  const fills = traces.map(async value => {
    const assets = value.map(({ assetId }) => assetId!);
    const hops = assets.slice(1).map((end, i) => bookOf(assets[i]!, end));
    return { assets, amounts: value.map(each => fromAmount(each.amount)), books: await Promise.all(hops) };
  });
  if (fills.length === 0) throw new NothingBought('Nobody is offering to trade these two assets right now.');
  return Promise.all(fills);
}

const sum = (amounts: bigint[]): bigint => amounts.reduce((total, amount) => total + amount, 0n);

/** What `input` would buy if nobody else traded in its block. */
export async function quoteSale(market: Market, input: bigint, from: AssetId, to: AssetId): Promise<Quote> {
  const fills = await simulate(market, input, from, to);
  const output = sum(fills.map(({ amounts }) => amounts.at(-1)!));
  if (output === 0n) throw new NothingBought('That is too little to buy anything.');
  const byRoute = new Map<string, Quote['routes'][number]>();
  for (const { assets, amounts } of fills) {
    const key = assets.map(assetKey).join();
    byRoute.set(key, { assets, input: amounts[0]! + (byRoute.get(key)?.input ?? 0n) });
  }
  const routes = [...byRoute.values()];
  const unfilled = input - sum(routes.map(route => route.input));
  return {
    input,
    output,
    unfilled,
    routes,
    fee: totalFee(fills),
    impact: priceImpact(fills),
    bestRate: bestRate(fills),
  };
}

/** The smallest sale that would buy `output`. */
export async function quotePurchase(market: Market, output: bigint, from: AssetId, to: AssetId): Promise<Quote> {
  const input = inputFor(await simulate(market, MAX_RESERVE, from, to), output);
  if (input === undefined) throw new Error('The market does not offer that much right now.');
  return quoteSale(market, input, from, to);
}

/** The best bid and ask among positions in the pair itself, ignoring routes through other assets. */
export async function directSpread(market: Market, { base, quote }: Pair): Promise<Spread> {
  const best = async (start: AssetId, end: AssetId) => {
    const [position] = await market.book(start, end);
    return position && hopFrom(start, position).phi;
  };
  const [bids, asks] = await Promise.all([best(base.assetId, quote.assetId), best(quote.assetId, base.assetId)]);
  return { bid: bids && effectivePriceInverse(bids), ask: asks && effectivePrice(asks) };
}
