export { type AuctionTerms, heldBy, termsOf } from '../trade/auction.ts';
export { type Candle, mergeCandles } from '../trade/candles.ts';
export { type DepthPicture, drawDepth, midOf, type Spread } from '../trade/depth.ts';
export { amountFor, costAt, dutchAuction, ladder, limitOrder, parseFee } from '../trade/new-orders.ts';
export { marketOn } from '../trade/node-market.ts';
export {
  byPrice,
  describeOrder,
  groupByPair,
  offeredBy,
  type Order,
  orderOf,
  priceOf,
  type Side,
  sideName,
  worthOf,
} from '../trade/order.ts';
export { formatPrice, type Pair, pairKey, pairName, pairOf, parsePrice } from '../trade/pair.ts';
export { directSpread, IMPACT, type Quote, quotePurchase, quoteSale, rateOf, reaches } from '../trade/quote.ts';
