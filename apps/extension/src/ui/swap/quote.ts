import { fromAmount, toAmount } from '@gloam/protocol/amount';
import { assetKey } from '@gloam/protocol/assets';
import type { Hop, Ratio } from '@gloam/protocol/math/fee-ratio';
import { type Fill, inputFor, priceImpact, totalFee } from '@gloam/protocol/math/swap-quote';
import { flip, flipReserves, tradingFunctionOf } from '@gloam/protocol/math/trading-function';
import { DexService, SimulationService } from '@penumbra-zone/protobuf';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { serviceClient } from '../services.ts';

/** More positions than one block's swap may go through. */
const BOOK_DEPTH = 100n;
/** The most that a position can hold. Offering it lays out the whole market, and tells the node nothing of a balance. */
const EVERYTHING = (1n << 80n) - 1n;

const [dex, simulation] = [serviceClient(DexService), serviceClient(SimulationService)];

export interface Quote {
  input: bigint;
  output: bigint;
  /** The part of the input that finds no buyer. */
  unfilled: bigint;
  /** The assets along each route, and how much of the input takes it. */
  routes: { assets: AssetId[]; input: bigint }[];
  fee: Ratio;
  impact: Ratio;
}

function hopFrom(start: AssetId, { phi, reserves }: Position): Hop {
  const hop = {
    phi: tradingFunctionOf(phi?.component),
    reserves: { r1: fromAmount(reserves?.r1), r2: fromAmount(reserves?.r2) },
  };
  return assetKey(phi?.pair?.asset1) === assetKey(start)
    ? hop
    : { phi: flip(hop.phi), reserves: flipReserves(hop.reserves) };
}

async function readBook(start: AssetId, end: AssetId): Promise<Hop[]> {
  const replies = dex.liquidityPositionsByPrice({ tradingPair: { start, end }, limit: BOOK_DEPTH });
  const book = await Array.fromAsync(replies, ({ data }) => hopFrom(start, data!));
  if (book.length === 0) throw new Error('The market moved while Gloam read it. Ask for the quote again.');
  return book;
}

async function simulate(amount: bigint, from: AssetId, to: AssetId): Promise<(Fill & { assets: AssetId[] })[]> {
  const { output } = await simulation.simulateTrade({ input: { amount: toAmount(amount), assetId: from }, output: to });
  const books = new Map<string, Promise<Hop[]>>();
  function bookOf(start: AssetId, end: AssetId): Promise<Hop[]> {
    const key = assetKey(start) + assetKey(end);
    if (!books.has(key)) books.set(key, readBook(start, end));
    return books.get(key)!;
  }
  const fills = (output?.traces ?? []).map(async ({ value }) => {
    const assets = value.map(({ assetId }) => assetId!);
    const hops = assets.slice(1).map((end, i) => bookOf(assets[i]!, end));
    return { assets, amounts: value.map(each => fromAmount(each.amount)), books: await Promise.all(hops) };
  });
  if (fills.length === 0) throw new Error('Nobody is offering to trade these two assets right now.');
  return Promise.all(fills);
}

const sum = (amounts: bigint[]): bigint => amounts.reduce((total, amount) => total + amount, 0n);

/** What `input` would buy if nobody else traded in its block. */
export async function quoteSale(input: bigint, from: AssetId, to: AssetId): Promise<Quote> {
  const fills = await simulate(input, from, to);
  const output = sum(fills.map(({ amounts }) => amounts.at(-1)!));
  if (output === 0n) throw new Error('That is too little to buy anything.');
  const routes = [...Map.groupBy(fills, ({ assets }) => assets.map(assetKey).join()).values()].map(along => ({
    assets: along[0]!.assets,
    input: sum(along.map(({ amounts }) => amounts[0]!)),
  }));
  const unfilled = input - sum(routes.map(route => route.input));
  return { input, output, unfilled, routes, fee: totalFee(fills), impact: priceImpact(fills) };
}

/** The smallest sale that would buy `output`. */
export async function quotePurchase(output: bigint, from: AssetId, to: AssetId): Promise<Quote> {
  const input = inputFor(await simulate(EVERYTHING, from, to), output);
  if (input === undefined) throw new Error('The market does not offer that much right now.');
  return quoteSale(input, from, to);
}
