import { formatAddress } from '../address.ts';
import { toAmount } from '../amount.ts';
import { checkMarket } from '../plan/market.ts';
import { reviewPlan } from '../plan/review.ts';
import { assetCatalog } from '../registry/catalog.ts';
import { marketOf, metadataOf, um, usd, USD } from './market.ts';
import { BOB, noteOf } from './wallet.ts';
import { planIn, world } from './world.ts';

/** A wallet that is rich in UM and test dollars, beside the world's usual notes. */
export const trader = more =>
  world({
    metadataOf: id => metadataOf(id) ?? world().metadataOf(id),
    notes: [...world().notes, noteOf(um(500_000)), noteOf(usd(200_000), USD)],
    ...more,
  });

/** All that warnings and gists are made from. `alter` changes the plan before it is reviewed. */
export async function warningContextOf(
  request,
  { context = world(), extras, alter, market = marketOf([]), ...rest } = {},
) {
  const plan = await planIn(context, request, extras);
  alter?.(plan);
  return {
    plan,
    context,
    review: await reviewPlan(plan, context),
    market: await checkMarket(plan, context, market),
    catalog: assetCatalog({ labels: [] }, ['ugm']),
    contacts: [],
    paid: new Set([formatAddress(BOB)]),
    repeats: { isOnItsWay: false, doubts: [] },
    ...rest,
  };
}

export const swapOf = (amount, assetId, targetAsset) => ({ value: { amount: toAmount(amount), assetId }, targetAsset });
export const opening = positions => ({ positionOpens: positions.map(position => ({ position })) });
