// Everything that the approval shows about a plan. None of it reaches the site, so it is built from the whole wallet.
import { fetchMetadata } from '@gloam/node';
import { assetKey, logError, type MetadataLookup, type Quantity } from '@gloam/protocol';
import {
  checkMarket,
  type Contact,
  type Gist,
  gistOf,
  type PlanReview,
  reviewPlan,
  tradedBy,
  type Warning,
  warningsFor,
} from '@gloam/protocol/plan';
import { PRICE_LIFETIME_BLOCKS } from '@gloam/protocol/portfolio';
import { marketOn } from '@gloam/protocol/trade';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { contentsOf, payeeOf } from '../payments/contents.ts';
import { checkOtherAccounts } from '../payments/once.ts';
import { unitValuerOf } from '../state/unit.ts';
import type { WalletCall } from '../state/call.ts';
import { recentlyPaid } from '../state/paid.ts';
import { snapshotOf } from '../state/wallet.ts';
import { candidateOf } from './candidate.ts';
import { planContext } from './context.ts';
import { type Purpose, repeatsOf } from './repeats.ts';

/** The popup can do without a name or a price, so it does not wait long for one. */
const TIMEOUT_MS = 6000;
const MAX_NAME_REQUESTS = 16;

export interface Assessment extends PlanReview {
  gist: Gist;
  warnings: Warning[];
}

/** Extends `known` with the node's metadata for traded assets that the wallet has never held. */
async function lookupWithTradedAssets(
  call: WalletCall,
  plan: TransactionPlan,
  known: MetadataLookup,
): Promise<MetadataLookup> {
  const traded = new Map(plan.actions.flatMap(tradedBy).map(id => [assetKey(id), id]));
  const unnamed = [...traded].filter(([, id]) => !known(id)).slice(0, MAX_NAME_REQUESTS);
  const options = { signal: call.signal, timeoutMs: TIMEOUT_MS };
  function onError(error: unknown): undefined {
    if (!call.signal.aborted) logError("Could not fetch an asset's name for a review", error);
  }
  const asked = unnamed.map(
    async ([key, id]) => [key, await fetchMetadata(call.wallet.node, id, options).catch(onError)] as const,
  );
  const names = new Map(await Promise.all(asked));
  return assetId => known(assetId) ?? names.get(assetKey(assetId));
}

/** Reviews a plan against the current state of the chain. Throws if the plan must not be signed. */
export async function assessPlan(
  call: WalletCall,
  plan: TransactionPlan,
  { contacts, unit, purpose = {} }: { contacts: Contact[]; unit?: string; purpose?: Purpose },
): Promise<Assessment> {
  const known = await planContext(call);
  const context = { ...known, metadataOf: await lookupWithTradedAssets(call, plan, known.metadataOf) };
  const review = await reviewPlan(plan, context);
  const { records } = known;
  const snapshot = snapshotOf(call.wallet, records);
  const candidate = candidateOf(plan, records);
  checkOtherAccounts(candidate, snapshot);
  const paysAnyone = contentsOf(candidate, snapshot.viewingKey).items.some(payeeOf);
  const paid = paysAnyone ? await recentlyPaid(call.wallet) : new Set<string>();
  const market = marketOn(call.wallet.node.at('check').transport, { signal: call.signal, timeoutMs: TIMEOUT_MS });
  const warningContext = {
    plan,
    review,
    context,
    catalog: records.assets,
    contacts,
    paid,
    repeats: await repeatsOf(call.wallet, candidate, snapshot, purpose),
    market: await checkMarket(plan, context, market),
  };
  const valuer = unitValuerOf(call.wallet, records, unit);
  function inUnit(value: Quantity): Quantity {
    const worth = valuer.worthOf(value);
    const isFresh = worth && context.height - (worth.pricedAt ?? context.height) <= PRICE_LIFETIME_BLOCKS;
    return isFresh ? valuer.of(worth.amount) : value;
  }
  const [gist, warnings] = await Promise.all([gistOf(warningContext, inUnit), warningsFor(warningContext)]);
  const title = purpose.isCancellation ? 'wants to cancel a payment' : gist.title;
  return { ...review, gist: { ...gist, title }, warnings };
}
