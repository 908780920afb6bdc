import { type MetadataLookup, STAKING_TOKEN } from '@gloam/protocol/assets';
import { NOBLE_USDC } from '@gloam/protocol/registry/noble-usdc';
import { type Pair, pairOf } from '@gloam/protocol/trade/pair';
import type { AssetId, Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { useState } from 'react';
import { command } from '../commands.ts';
import { catalogOf, keyOf } from '../data/assets.ts';
import { useAvailable } from '../data/available.ts';
import type { Holding } from '../data/holdings.ts';

export interface TradeProps {
  holdings: Holding[];
  /** What the form starts on. */
  first: Holding;
  other: Metadata;
  /** All that can be traded, the best known first. */
  assets: Metadata[];
  metadataOf: MetadataLookup;
}

export function likelyCounterpart(asset: Metadata, assets: Metadata[]): Metadata | undefined {
  const others = assets.filter(each => keyOf(each) !== keyOf(asset));
  return (asset.base === NOBLE_USDC && others.find(({ base }) => base !== STAKING_TOKEN.base)) || others[0];
}

export interface TwoAssets {
  account: number;
  setAccount: (account: number) => void;
  /** In the order in which they were chosen. Choosing one for both places exchanges them. */
  chosen: [Metadata, Metadata];
  choose: (place: 0 | 1, asset: Metadata) => void;
  /** The same two, in the direction that they have everywhere. */
  pair: Pair;
  base: Metadata;
  quote: Metadata;
  /** The market's assets, and any other that is held. */
  choices: Metadata[];
  available: (asset: Metadata) => bigint;
  /** All that is available, less what later fees need. */
  most: (asset: Metadata) => Promise<bigint>;
}

export function useTwoAssets({ holdings, first, other, assets }: TradeProps): TwoAssets {
  const [account, setAccount] = useState(first.account);
  const [chosen, setChosen] = useState<[Metadata, Metadata]>([first.asset, other]);
  const available = useAvailable(holdings, account);
  const metadataOf = (id: AssetId) => chosen.find(({ penumbraAssetId }) => id.equals(penumbraAssetId));
  const pair = pairOf(chosen[0].penumbraAssetId!, chosen[1].penumbraAssetId!, metadataOf);
  return {
    ...{ account, setAccount, chosen, pair, available },
    base: pair.base.metadata!,
    quote: pair.quote.metadata!,
    choices: catalogOf([...assets, ...holdings.map(({ asset }) => asset), ...chosen]).all,
    choose(place, asset) {
      const kept = keyOf(asset) === keyOf(chosen[1 - place]!) ? chosen[place] : chosen[1 - place]!;
      setChosen(place === 0 ? [asset, kept] : [kept, asset]);
    },
    async most(asset) {
      const left = available(asset) - BigInt(await command('feeReserve', { account, asset: keyOf(asset) }));
      return left > 0n ? left : 0n;
    },
  };
}
