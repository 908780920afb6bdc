import { assetKey } from '@gloam/protocol';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { AddressIndex } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';

/** An account filter ignores its randomizer: what came to a one-time address belongs to the account. */
export const inAccount = (filter: AddressIndex | undefined, account: number | undefined): boolean =>
  !filter || filter.account === account;

/** Returns a predicate for the requested asset, whose id may be in any form. With no asset, every asset matches. */
export function isAsset(wanted: AssetId | undefined): (assetId: AssetId | undefined) => boolean {
  const key = wanted && assetKey(wanted);
  return assetId => !key || (assetId !== undefined && assetKey(assetId) === key);
}
