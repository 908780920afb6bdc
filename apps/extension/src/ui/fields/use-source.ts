import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { useState } from 'react';
import { keyOf } from '../data/assets.ts';
import { useAvailable } from '../data/available.ts';
import type { Holding } from '../data/holdings.ts';

export interface Source {
  account: number;
  setAccount: (account: number) => void;
  /** The account's assets. */
  assets: Metadata[];
  asset: Metadata;
  setAsset: (asset: Metadata) => void;
  /** What is left once the transactions on their way have been paid. */
  available: bigint;
}

/** The account and the asset that a form spends from. Neither changes unless the user changes it, whatever arrives. */
export function useSource(holdings: Holding[], first: Holding): Source {
  const [account, setAccount] = useState(first.account);
  const [asset, setAsset] = useState(first.asset);
  const held = holdings.filter(holding => holding.account === account);
  const chosen = held.find(holding => keyOf(holding.asset) === keyOf(asset));
  const assets = held.map(holding => holding.asset);
  const available = useAvailable(holdings, account)(asset);
  return {
    account,
    setAccount,
    assets: chosen ? assets : [asset, ...assets],
    asset,
    setAsset,
    available,
  };
}
