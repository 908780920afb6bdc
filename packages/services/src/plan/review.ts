import { assetKey, type MetadataLookup } from '@gloam/protocol/assets';
import { type PlanReview, reviewPlan } from '@gloam/protocol/plan/review';
import type { AssetId, Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WalletCall } from '../call.ts';
import { fetchMetadata } from '../node/asset-metadata.ts';
import type { Wallet } from '../wallet/wallet.ts';
import { planContext } from './context.ts';

/** A name is a nicety, so a review does not wait long for one. */
const NAME_TIMEOUT_MS = 2000;
const MAX_NAMES = 16;

/** The assets that were asked about, by `assetKey`, with undefined where the node gave no true name. */
const learned = new WeakMap<Wallet, Map<string, Metadata | undefined>>();

/** The assets that an action may name though the wallet has never held them. The action makes them public. */
function tradedBy({ action }: ActionPlan): (AssetId | undefined)[] {
  const both = (pair?: { asset1?: AssetId; asset2?: AssetId }) => [pair?.asset1, pair?.asset2];
  switch (action.case) {
    case 'swap':
      return both(action.value.swapPlaintext?.tradingPair);
    case 'positionOpen':
    case 'positionOpenPlan':
      return both(action.value.position?.phi?.pair);
    case 'positionWithdraw':
      return both(action.value.pair);
    case 'actionDutchAuctionSchedule':
      return [action.value.description?.outputId];
    case 'actionDutchAuctionWithdraw':
      return [action.value.reservesOutput?.assetId];
    default:
      return [];
  }
}

/** Explains a plan against the chain as it is now, or throws the reason that it must not be signed. */
export async function reviewFor(call: WalletCall, plan: TransactionPlan): Promise<PlanReview> {
  const names = learned.get(call.wallet) ?? new Map<string, Metadata | undefined>();
  learned.set(call.wallet, names);
  const known = await planContext(call);
  const metadataOf: MetadataLookup = assetId => known.metadataOf(assetId) ?? names.get(assetKey(assetId));
  const review = await reviewPlan(plan, { ...known, metadataOf });

  const traded = new Map(plan.actions.flatMap(tradedBy).flatMap(id => (id ? [[assetKey(id), id]] : [])));
  const unnamed = [...traded].filter(([key, id]) => !metadataOf(id) && !names.has(key)).slice(0, MAX_NAMES);
  if (unnamed.length === 0) return review;
  const options = { signal: call.signal, timeoutMs: NAME_TIMEOUT_MS };
  await Promise.allSettled(
    unnamed.map(async ([key, id]) => names.set(key, await fetchMetadata(call.wallet.node, id, options))),
  );
  return reviewPlan(plan, { ...known, metadataOf });
}
