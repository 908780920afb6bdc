import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { useState } from 'react';
import { keyOf } from '../data/assets.ts';
import type { Holding } from '../data/holdings.ts';
import { isOnItsWay, usePending } from '../data/pending.ts';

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
  const leaving = usePending()
    .filter(isOnItsWay)
    .flatMap(({ leaves }) => leaves.filter(each => each.account === account && each.asset === keyOf(asset)));
  const left = leaving.reduce((rest, { amount }) => rest - BigInt(amount), chosen?.amount ?? 0n);
  return {
    account,
    setAccount,
    assets: chosen ? assets : [asset, ...assets],
    asset,
    setAsset,
    available: left > 0n ? left : 0n,
  };
}
