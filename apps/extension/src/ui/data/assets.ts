import { assetKey, formatValue, type Quantity, STAKING_TOKEN, unitOf } from '@gloam/protocol';
import type { AssetId, Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { UseQueryResult } from '@tanstack/react-query';
import { view } from '../services.ts';
import { useRead } from './read.ts';

export const quantity = (amount: bigint, asset: Metadata): Quantity => ({
  amount,
  assetId: asset.penumbraAssetId!,
  metadata: asset,
});

export const keyOf = (asset: Metadata): string => assetKey(asset.penumbraAssetId);

export const nameOf = (asset: Metadata): string => unitOf(quantity(0n, asset)).name;

/** The unit's label, shown after an amount of the asset. */
export const unitLabelOf = (asset: Metadata): string => unitOf(quantity(0n, asset)).label;
export const exponentOf = (asset: Metadata): number => unitOf(quantity(0n, asset)).exponent;

export const show = (amount: bigint, asset = STAKING_TOKEN): string => formatValue(quantity(amount, asset));

/** Whether it is an ordinary asset, and not a token by which the protocol keeps track of stake, positions or votes. */
export const isOrdinary = ({ base }: Metadata): boolean =>
  !/^(udelegation|uunbonding|lpnft|auctionnft|proposal|uvoted_on)_/.test(base);

export interface Assets {
  all: Metadata[];
  metadataOf: (assetId: AssetId | undefined) => Metadata | undefined;
}

export function catalogOf(assets: Metadata[]): Assets {
  const byKey = new Map(assets.map(asset => [keyOf(asset), asset]));
  return { all: [...byKey.values()], metadataOf: assetId => assetId && byKey.get(assetKey(assetId)) };
}

export const readAssets = async (signal?: AbortSignal): Promise<Assets> =>
  catalogOf((await Array.fromAsync(view.assets({}, { signal }))).flatMap(({ denomMetadata }) => denomMetadata ?? []));

/** The assets that the wallet can name without asking the node. */
export const useAssets = (): UseQueryResult<Assets> => useRead(['assets'], readAssets);
