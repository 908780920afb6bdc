import {
  getAccount,
  getAccountAddress,
  getAmount,
  getAssetId,
  getBalanceView,
  getBaseUnits,
  getMetadata,
} from '@gloam/client/getters';
import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import { type AssetId, Metadata, type ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { UseQueryResult } from '@tanstack/react-query';
import { view } from '../services.ts';
import { useRead } from './read.ts';

export interface Holding {
  account: number;
  asset: Metadata;
  amount: bigint;
  view: ValueView;
}

/** Stands in for metadata that nobody has, so that such an asset can still be shown and sent, in base units. */
export function unnamedAsset(id: AssetId): Metadata {
  const denom = bech32mAssetId(id);
  return new Metadata({ penumbraAssetId: id, base: denom, display: denom, denomUnits: [{ denom }] });
}

export const holdingOf = (account: number, valueView: ValueView | undefined): Holding => ({
  account,
  asset: getMetadata.optional()(valueView) ?? unnamedAsset(getAssetId(valueView)),
  amount: getAmount.pipe(getBaseUnits).optional()(valueView) ?? 0n,
  view: valueView!,
});

const readHoldings = (signal: AbortSignal): Promise<Holding[]> =>
  Array.fromAsync(view.balances({}, { signal }), balance =>
    holdingOf(getAccountAddress.pipe(getAccount)(balance), getBalanceView(balance)),
  );

/** Every balance, by account and then by importance. */
export const useHoldings = (): UseQueryResult<Holding[]> => useRead(['holdings'], readHoldings, { live: true });
