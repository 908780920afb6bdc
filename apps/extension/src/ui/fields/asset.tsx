import { displayName, isUnnamed, showShort } from '@gloam/protocol';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { ChevronDown } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { AssetIcon } from '../components/asset-icon.tsx';
import { Money } from '../components/figures.tsx';
import { Frame } from '../components/form.tsx';
import { Picker } from '../components/search.tsx';
import { keyOf, nameOf, quantity, unitLabelOf } from '../data/assets.ts';
import { useHoldings } from '../data/holdings.ts';
import { useByValue } from '../data/total.ts';

interface AssetFieldProps {
  label: string;
  assets: Metadata[];
  value: Metadata;
  onChange: (asset: Metadata) => void;
  /** Whose balances to show beside them. */
  account?: number;
}

/** The assets that the account holds come first, by value. Assets that share a name also show their denominations. */
export function AssetField({ label, assets, value, onChange, account }: AssetFieldProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Frame label={label}>
        {attributes => (
          <button type="button" className="picker" aria-haspopup="dialog" {...attributes} onClick={() => setOpen(true)}>
            <AssetIcon asset={value} />
            <span className="grow clip">{nameOf(value)}</span>
            <ChevronDown className="muted" />
          </button>
        )}
      </Frame>
      {isOpen && <AssetPicker assets={assets} account={account} onPick={onChange} onClose={() => setOpen(false)} />}
    </>
  );
}

function AssetPicker({
  assets,
  account,
  ...picker
}: Pick<AssetFieldProps, 'assets' | 'account'> & {
  onPick: (asset: Metadata) => void;
  onClose: () => void;
}): ReactNode {
  const holdings = useHoldings().data ?? [];
  const byValue = useByValue();
  const held = byValue(holdings.filter(holding => holding.account === account));
  const place = new Map(held.map(({ asset }, i) => [keyOf(asset), i]));
  const byName = Map.groupBy(assets, asset => nameOf(asset).toLowerCase());
  function rowOf(asset: Metadata) {
    const amount = held[place.get(keyOf(asset)) ?? -1]?.amount;
    const isShared = byName.get(nameOf(asset).toLowerCase())!.length > 1;
    return {
      icon: <AssetIcon asset={asset} />,
      title: nameOf(asset),
      detail: isUnnamed(asset) ? 'Unknown asset' : displayName(isShared ? asset.base : asset.name) || undefined,
      value:
        amount === undefined ? (
          ''
        ) : (
          <Money>{showShort(quantity(amount, asset)).replace(` ${unitLabelOf(asset)}`, '')}</Money>
        ),
    };
  }
  const rank = (asset: Metadata) => place.get(keyOf(asset)) ?? held.length;
  return (
    <Picker
      title="Choose an asset"
      things={assets.toSorted((a, b) => rank(a) - rank(b))}
      textOf={asset => `${nameOf(asset)} ${asset.name} ${asset.base}`}
      rowOf={rowOf}
      {...picker}
    />
  );
}
