// The fields that orders, ladders and auctions share.
import { unitOf } from '@gloam/protocol';
import { type Pair, parsePrice, type Side } from '@gloam/protocol/trade';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { ReactNode } from 'react';
import { Choice, Field } from '../components/form.tsx';
import { nameOf } from '../data/assets.ts';
import { AccountField } from '../fields/account.tsx';
import { AssetField } from '../fields/asset.tsx';
import { useCheck } from '../fields/use-check.ts';
import type { TwoAssets } from './use-two-assets.ts';

const SIDES = [
  { value: 'buy', label: 'Buy' },
  { value: 'sell', label: 'Sell' },
] as const;

export const SideField = (field: { base: Metadata; value: Side; onChange: (side: Side) => void }): ReactNode => (
  <Choice
    {...field}
    label="Side"
    options={SIDES.map(side => ({ ...side, label: `${side.label} ${nameOf(field.base)}` }))}
  />
);

/** The two assets are shown in the pair's canonical order, whichever way round they were chosen. */
export function PairFields({ twoAssets }: { twoAssets: Omit<TwoAssets<object>, 'draft'> }): ReactNode {
  const { account, setAccount, chosen, choose, choices, base, quote } = twoAssets;
  const field = (label: string, asset: Metadata) => (
    <AssetField
      label={label}
      assets={choices}
      account={account}
      value={asset}
      onChange={other => choose(asset === chosen[0] ? 0 : 1, other)}
    />
  );
  return (
    <>
      <AccountField value={account} onChange={setAccount} />
      <div className="pair">
        {field('Asset', base)}
        {field('Priced in', quote)}
      </div>
    </>
  );
}

interface PriceFieldProps {
  label: string;
  pair: Pair;
  value: string;
  onChange: (typed: string) => void;
}

export const PriceField = ({ pair, ...field }: PriceFieldProps): ReactNode => (
  <Field
    {...field}
    inputMode="decimal"
    placeholder={`${unitOf(pair.quote).label} each`}
    problem={useCheck(field.value, typed => parsePrice(typed, pair))}
  />
);
