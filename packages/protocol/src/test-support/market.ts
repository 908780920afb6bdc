// A market of one hop, made of the positions that it is given.
import { fromAmount, toAmount } from '../amount.ts';
import { metadataOfDenom, STAKING_TOKEN_ID } from '../assets.ts';
import { effectivePrice, fill, flip, tradingFunctionOf } from '../math/trading-function.ts';
import { assetCatalog } from '../registry/catalog.ts';
import { limitOrder } from '../trade/new-orders.ts';
import { pairOf, parsePrice } from '../trade/pair.ts';

export const USD = metadataOfDenom('wtest_usd').penumbraAssetId;
export const { metadataOf } = assetCatalog({ labels: [] }, ['ugm', 'ugn', 'wtest_usd']);
export const UM_USD = pairOf(STAKING_TOKEN_ID, USD, metadataOf);
export const um = amount => BigInt(Math.round(amount * 1e6));
export const usd = amount => um(amount) * 10n ** 12n;

/** An order for `size` UM, or for as many of another pair's base. */
export const order = (side, size, price, pair = UM_USD) =>
  limitOrder(pair, side, um(size), parsePrice(`${price}`, pair));

export function marketOf(positions) {
  function offers(start, end) {
    const turned = positions.flatMap(position => {
      const { pair, component } = position.phi;
      const phi = tradingFunctionOf(component);
      const r1 = fromAmount(position.reserves.r1);
      const r2 = fromAmount(position.reserves.r2);
      if (pair.asset1.equals(start) && pair.asset2.equals(end)) return { position, phi, reserves: { r1, r2 } };
      return pair.asset1.equals(end) && pair.asset2.equals(start)
        ? { position, phi: flip(phi), reserves: { r1: r2, r2: r1 } }
        : [];
    });
    return turned
      .filter(({ reserves }) => reserves.r2 > 0n)
      .sort((a, b) => Number(effectivePrice(a.phi) - effectivePrice(b.phi)));
  }
  return {
    book: async (start, end) => offers(start, end).map(({ position }) => position),
    async simulate(left, from, to) {
      return offers(from, to).flatMap(({ phi, reserves }) => {
        if (left === 0n) return [];
        const { unfilled, output } = fill(phi, left, reserves);
        const trace = [
          { assetId: from, amount: toAmount(left - unfilled) },
          { assetId: to, amount: toAmount(output) },
        ];
        left = unfilled;
        return [trace];
      });
    },
  };
}

/** Bids 0.4995 and asks 0.5005 for 20,000 UM, and is thin beyond that. */
export const THIN = marketOf([order('buy', 200_000, 0.4995), order('sell', 20_000, 0.5005), order('sell', 100_000, 2)]);
