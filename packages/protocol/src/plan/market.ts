// Fetches market prices for a plan's swaps, orders and auctions. The node is asked only about trades that the plan
// would make public.
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { assetKey, type Quantity, quantityOf } from '../assets.ts';
import { logError } from '../log.ts';
import { applyToAmount, divide, type Fixed, ONE } from '../math/fixed-point.ts';
import { type AuctionTerms, termsOf } from '../trade/auction.ts';
import { midOf, type Spread } from '../trade/depth.ts';
import { groupByPair, type Order, orderOf, priceOf, worthOf } from '../trade/order.ts';
import { type Asset, type Pair, pairOf } from '../trade/pair.ts';
import { type Market, NothingBought, type Quote, quoteSale } from '../trade/quote.ts';
import { readSwap } from './actions/swaps.ts';
import { readOwnAddress } from './read.ts';
import type { PlanContext } from './state.ts';

/** Undefined if the node gave no answer. */
export type Quoted = Quote | 'nothing bought' | undefined;

export interface QuotedSwap {
  account: number;
  pair: Pair;
  input: Quantity;
  buys: Asset;
  quote: Quoted;
  spread: Spread;
}

/** The orders and auctions that the plan places in one pair. */
export interface QuotedOffers {
  pair: Pair;
  orders: Order[];
  auctions: AuctionTerms[];
  spread: Spread;
}

export interface MarketCheck {
  swaps: QuotedSwap[];
  offers: QuotedOffers[];
}

/** The most quotes requested for one plan. Any further trades get no price, and a warning says so. */
const MAX_QUOTES = 16;

type Quoter = (input: Quantity, output: Asset) => Promise<Quoted>;

function createQuoter(market: Market): Quoter {
  let requested = 0;
  return async ({ amount, assetId }, output) => {
    requested++;
    if (requested > MAX_QUOTES) return undefined;
    try {
      return await quoteSale(market, amount, assetId, output.assetId);
    } catch (error) {
      if (error instanceof NothingBought) return 'nothing bought';
      logError('Could not get a price for a review', error);
      return undefined;
    }
  };
}

const bestRateOf = (quote: Quoted): Fixed | undefined =>
  typeof quote === 'object' && quote.bestRate !== 0n ? quote.bestRate : undefined;

function spreadOf(sale: Quoted, purchase: Quoted): Spread {
  const rate = bestRateOf(purchase);
  return { bid: bestRateOf(sale), ask: rate && rate > 1n ? divide(ONE, rate) : undefined };
}

/**
 * Totals the plan's swaps by direction, as the chain's batch does, so that splitting a swap cannot hide its price
 * impact.
 */
function swapsIn(plan: TransactionPlan, { key, metadataOf }: PlanContext): Omit<QuotedSwap, 'quote' | 'spread'>[] {
  const byDirection = new Map<string, Omit<QuotedSwap, 'quote' | 'spread'>>();
  for (const { action } of plan.actions) {
    if (action.case !== 'swap') continue;
    const { swapPlaintext } = action.value;
    const { account } = readOwnAddress(key, swapPlaintext?.claimAddress, "swap's claim address");
    const { inputs } = readSwap(swapPlaintext);
    for (const [i, { amount, assetId }] of inputs.entries()) {
      if (amount === 0n) continue;
      const to = inputs[1 - i]!.assetId;
      const direction = assetKey(assetId) + assetKey(to);
      const input = quantityOf(amount + (byDirection.get(direction)?.input.amount ?? 0n), assetId, metadataOf);
      const buys = { assetId: to, metadata: metadataOf(to) };
      byDirection.set(direction, { account, pair: pairOf(assetId, to, metadataOf), input, buys });
    }
  }
  return [...byDirection.values()];
}

async function quoteSwap(swap: Omit<QuotedSwap, 'quote' | 'spread'>, requestQuote: Quoter): Promise<QuotedSwap> {
  const { pair, input, buys } = swap;
  const quote = await requestQuote(input, buys);
  const reverseQuote =
    typeof quote === 'object' ? await requestQuote({ ...buys, amount: quote.output }, input) : undefined;
  return {
    ...swap,
    quote,
    spread: input.assetId.equals(pair.base.assetId) ? spreadOf(quote, reverseQuote) : spreadOf(reverseQuote, quote),
  };
}

const MIN_SAMPLE = 10_000n;
const MAX_SAMPLE = 1n << 79n;

function clampSample(amount: bigint): bigint {
  if (amount < MIN_SAMPLE) return MIN_SAMPLE;
  return amount > MAX_SAMPLE ? MAX_SAMPLE : amount;
}

/** An auction's input in the quote asset, at its final price. */
const worthOfAuction = ({ side, input, last }: AuctionTerms): bigint =>
  side === 'buy' ? input.amount : applyToAmount(last, input.amount);

async function quoteOffers(
  offers: [Order | AuctionTerms, ...(Order | AuctionTerms)[]],
  requestQuote: Quoter,
): Promise<QuotedOffers> {
  const [{ pair }] = offers;
  const orders = offers.filter(offer => 'phi' in offer);
  const auctions = offers.filter(offer => 'input' in offer);
  // Only the best price is needed. Quoting the first offer's size gives a trade large enough not to be lost to
  // rounding.
  const order = orders[0];
  const auction = auctions[0]!;
  const inQuote = order ? worthOf(order) : worthOfAuction(auction);
  const inBase = (inQuote * ONE) / ((order ? priceOf(order) : auction.last) || 1n);
  const [sale, purchase] = await Promise.all([
    requestQuote({ ...pair.base, amount: clampSample(inBase) }, pair.quote),
    requestQuote({ ...pair.quote, amount: clampSample(inQuote) }, pair.base),
  ]);
  return { pair, orders, auctions, spread: spreadOf(sale, purchase) };
}

/** Quotes a plan's trades. The plan must have passed its review. */
export async function checkMarket(plan: TransactionPlan, context: PlanContext, market: Market): Promise<MarketCheck> {
  const requestQuote = createQuoter(market);
  const offered = plan.actions.flatMap(({ action: { case: kind, value } }): (Order | AuctionTerms)[] => {
    if (kind === 'actionDutchAuctionSchedule') return [termsOf(value.description!, context.metadataOf)];
    return kind === 'positionOpen' || kind === 'positionOpenPlan' ? [orderOf(value.position!, context.metadataOf)] : [];
  });
  const [swaps, offers] = await Promise.all([
    Promise.all(swapsIn(plan, context).map(swap => quoteSwap(swap, requestQuote))),
    Promise.all(groupByPair(offered, ({ pair }) => pair).map(group => quoteOffers(group, requestQuote))),
  ]);
  return { swaps, offers };
}

/** A swap's input and output, both valued in the pair's quote asset at the mid price before the swap. */
export function valuesOf(
  { pair, input, spread }: QuotedSwap,
  { unfilled, output }: Quote,
): [given: bigint, got: bigint] {
  const inQuote = (amount: bigint) => (amount * (midOf(spread) ?? 0n)) / ONE;
  const sold = input.amount - unfilled;
  return input.assetId.equals(pair.base.assetId) ? [inQuote(sold), output] : [sold, inQuote(output)];
}
