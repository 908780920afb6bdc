import { type MetadataLookup, STAKING_TOKEN } from '@gloam/protocol';
import { NOBLE_USDC } from '@gloam/protocol/registry';
import { type Pair, pairOf } from '@gloam/protocol/trade';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { catalogOf, keyOf } from '../data/assets.ts';
import { type Draft, useDraft } from '../data/drafts.tsx';
import { type Funds, useFunds } from '../data/funds.ts';
import type { Holding } from '../data/holdings.ts';
import { type SourceFields, useSource } from '../fields/use-source.ts';

export interface TradeProps {
  holdings: Holding[];
  /** The holding that the form starts with. */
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
  /**
   * The form's fields. A price means nothing in another pair, so choosing a new pair clears them, unless `keepsDraft`
   * is set.
   */
  draft: Draft<Fields>;
  /** Whether any field differs from the blank form. */
  isTyped: boolean;
  account: number;
  setAccount: (account: number) => void;
  /** The two assets, in the order in which they were chosen. Choosing the asset of the other place swaps them. */
  chosen: [Metadata, Metadata];
  choose: (place: 0 | 1, asset: Metadata) => void;
  /** The same two assets, in the pair's canonical order. */
  pair: Pair;
  base: Metadata;
  quote: Metadata;
  /** The market's assets, and any other that is held. */
  choices: Metadata[];
  fundsOf: (asset: Metadata) => Funds;
}

export function useTwoAssets<Fields extends object>(
  { holdings, first, other, assets }: TradeProps,
  name: string,
  blank: Fields,
  { keepsDraft = false } = {},
): TwoAssets<Fields> {
  const typed = useDraft(name, blank);
  // The pair outlasts what is typed, since the next order is likely to be in it.
  const source = useDraft<SourceFields & { other?: string }>(`${name} pair`, {});
  const { amount } = typed.values as SourceFields;
  const { account, setAccount, asset } = useSource(holdings, first, {
    ...source,
    values: { ...source.values, amount },
  });
  const choices = catalogOf([...assets, ...holdings.map(holding => holding.asset), asset]).all;
  const others = choices.filter(each => keyOf(each) !== keyOf(asset));
  const second = others.find(each => keyOf(each) === (source.values.other ?? keyOf(other))) ?? first.asset;
  const chosen: [Metadata, Metadata] = [asset, second];
  const pair = pairOf(asset.penumbraAssetId!, second.penumbraAssetId!, catalogOf(chosen).metadataOf);
  const funds = useFunds();

  // Each change also saves the two assets, so that the typed values never apply to another pair.
  function change(changes: Partial<Fields>): void {
    if (source.values.other !== keyOf(second)) source.change({ account, asset: keyOf(asset), other: keyOf(second) });
    typed.change(changes);
  }
  const { values } = typed;
  return {
    account,
    setAccount,
    chosen,
    pair,
    choices,
    fundsOf: spent => funds(account, spent),
    draft: {
      ...typed,
      change,
      bind: field => ({
        value: values[field],
        onChange: value => change({ [field]: value } as unknown as Partial<Fields>),
      }),
    },
    isTyped: Object.entries(blank).some(([field, value]) => values[field as keyof Fields] !== value),
    base: pair.base.metadata!,
    quote: pair.quote.metadata!,
    choose(place, picked) {
      const kept = keyOf(picked) === keyOf(chosen[1 - place]!) ? chosen[place] : chosen[1 - place]!;
      const [one, two] = place === 0 ? [picked, kept] : [kept, picked];
      if (!keepsDraft) typed.clear();
      source.change({ asset: keyOf(one), other: keyOf(two) });
    },
  };
}
