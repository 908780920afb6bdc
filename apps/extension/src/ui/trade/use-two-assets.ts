import { type MetadataLookup, STAKING_TOKEN } from '@gloam/protocol/assets';
import { NOBLE_USDC } from '@gloam/protocol/registry/noble-usdc';
import { type Pair, pairOf } from '@gloam/protocol/trade/pair';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { command } from '../commands.ts';
import { catalogOf, keyOf } from '../data/assets.ts';
import { useAvailable } from '../data/available.ts';
import { type Draft, useDraft } from '../data/drafts.tsx';
import type { Holding } from '../data/holdings.ts';
import { type SourceFields, useSource } from '../fields/use-source.ts';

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

export interface TwoAssets<Fields> {
  /** What is typed. A price means nothing in another pair, so choosing one starts it anew, unless `keeps` is set. */
  draft: Draft<Fields>;
  /** Whether any of it differs from the blank form. */
  isTyped: boolean;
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

export function useTwoAssets<Fields extends object>(
  { holdings, first, other, assets }: TradeProps,
  name: string,
  blank: Fields,
  { keeps = false } = {},
): TwoAssets<Fields> {
  const whole = useDraft<Fields & SourceFields & { other?: string }>(name, blank);
  const source = whole as unknown as Draft<SourceFields & { other?: string }>;
  const { account, setAccount, asset } = useSource(holdings, first, source);
  const choices = catalogOf([...assets, ...holdings.map(holding => holding.asset), asset]).all;
  const others = choices.filter(each => keyOf(each) !== keyOf(asset));
  const second = others.find(each => keyOf(each) === (source.values.other ?? keyOf(other))) ?? first.asset;
  const chosen: [Metadata, Metadata] = [asset, second];
  const pair = pairOf(asset.penumbraAssetId!, second.penumbraAssetId!, catalogOf(chosen).metadataOf);
  const available = useAvailable(holdings, account);

  // Each change names the two assets, so that what is typed never passes to another pair.
  const change = (changes: Partial<Fields>): void =>
    source.change({ asset: keyOf(asset), other: keyOf(second), ...changes });
  const { values } = whole;
  return {
    ...{ account, setAccount, chosen, pair, choices, available },
    draft: {
      ...{ name, values, change, isBegun: whole.isBegun },
      bind: field => ({
        value: values[field],
        onChange: value => change({ [field]: value } as unknown as Partial<Fields>),
      }),
      // The pair stays, since the next order is likely to be in it.
      clear: () => change(blank),
    },
    isTyped: Object.entries(blank).some(([field, value]) => values[field as keyof Fields] !== value),
    base: pair.base.metadata!,
    quote: pair.quote.metadata!,
    choose(place, picked) {
      const kept = keyOf(picked) === keyOf(chosen[1 - place]!) ? chosen[place] : chosen[1 - place]!;
      const [one, two] = place === 0 ? [picked, kept] : [kept, picked];
      source.change({ ...(!keeps && blank), asset: keyOf(one), other: keyOf(two) });
    },
    async most(spent) {
      const left = available(spent) - BigInt(await command('feeReserve', { account, asset: keyOf(spent) }));
      return left > 0n ? left : 0n;
    },
  };
}
