import { displayName } from '@gloam/protocol/display-text';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { ReactNode } from 'react';
import { Select } from '../components/form.tsx';
import { keyOf, nameOf } from '../data/assets.ts';

interface AssetFieldProps {
  label: string;
  assets: Metadata[];
  value: Metadata;
  onChange: (asset: Metadata) => void;
}

/** Assets that share a name, as one that came through two channels does, are told apart by their denominations. */
export function AssetField({ label, assets, value, onChange }: AssetFieldProps): ReactNode {
  const byName = Map.groupBy(assets, asset => nameOf(asset).toLowerCase());
  const options = assets.map(asset => {
    const isShared = byName.get(nameOf(asset).toLowerCase())!.length > 1;
    return { value: keyOf(asset), label: isShared ? `${nameOf(asset)} (${displayName(asset.base)})` : nameOf(asset) };
  });
  const choose = (key: string): void => onChange(assets.find(asset => keyOf(asset) === key)!);
  return <Select label={label} value={keyOf(value)} options={options} onChange={choose} />;
}
