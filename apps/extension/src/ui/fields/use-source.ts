import { hexToBytes } from '@noble/hashes/utils.js';
import { AssetId, type Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { useEffect, useEffectEvent } from 'react';
import { keyOf, useAssets } from '../data/assets.ts';
import { type Draft, useLinked } from '../data/drafts.tsx';
import { type Funds, useFunds } from '../data/funds.ts';
import { type Holding, unnamedAsset } from '../data/holdings.ts';
import { useProveAhead } from './use-prove-ahead.ts';

/** The fields of a draft that say what to spend. The asset is in the format of `assetKey`. */
export interface SourceFields {
  account?: number;
  asset?: string;
  /** The amount as it was typed, in a form that has one amount to pay. */
  amount?: string;
}

export interface Source {
  account: number;
  setAccount: (account: number) => void;
  /** The account's assets. */
  assets: Metadata[];
  asset: Metadata;
  setAsset: (asset: Metadata) => void;
  funds: Funds;
}

/** The account and the asset that a form spends from. Only the user changes them, even if new funds arrive. */
export function useSource(holdings: Holding[], first: Holding, draft: Draft<SourceFields>): Source {
  const linked = useLinked(draft);
  const { metadataOf } = useAssets().data ?? {};
  const account = draft.values.account ?? linked.account ?? first.account;
  const key = draft.values.asset ?? linked.asset ?? keyOf(first.asset);
  const id = new AssetId({ inner: new Uint8Array(hexToBytes(/^[\da-f]{64}$/.test(key) ? key : keyOf(first.asset))) });
  const asset = holdings.find(holding => keyOf(holding.asset) === key)?.asset ?? metadataOf?.(id) ?? unnamedAsset(id);

  // The default asset may differ when the draft is next opened, so the choice is saved to keep the amount with its
  // asset.
  const pin = useEffectEvent(() => draft.change({ account, asset: key }));
  const isLoose = draft.isBegun && (draft.values.asset === undefined || draft.values.account === undefined);
  useEffect(() => {
    if (isLoose) pin();
  }, [isLoose]);

  useProveAhead(account, asset, draft.values.amount);

  const assets = holdings.filter(holding => holding.account === account).map(holding => holding.asset);
  return {
    account,
    setAccount: chosen => draft.change({ account: chosen }),
    assets: assets.some(each => keyOf(each) === key) ? assets : [asset, ...assets],
    asset,
    setAsset: chosen => draft.change({ asset: keyOf(chosen) }),
    funds: useFunds()(account, asset),
  };
}
