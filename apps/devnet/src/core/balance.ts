// Helpers for actions whose amounts are public.
import { assetIdOf, type Element } from '@gloam/crypto-wasm';
import { fromAmount } from '@gloam/protocol';
import { bytesToNumberLE } from '@noble/curves/utils.js';
import type { Value } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { assetMessage, assetOf, commitInClear, type AssetAmount } from './assets.ts';
import { present } from './fields.ts';

/** The balance commitment to what an action produces (positive) and consumes (negative), by base denomination. */
export const commitToDenoms = (amounts: Record<string, bigint>): Element =>
  commitInClear(
    Object.entries(amounts).map(([denom, amount]) => ({ asset: bytesToNumberLE(assetIdOf(denom)), amount })),
  );

/** Also rewrites the asset id as bytes, as the chain does before it hashes one. */
export function readValue(value: Value): AssetAmount {
  const amount = fromAmount(present(value.amount, 'could not deserialize Value: missing amount field'));
  const asset = assetOf(present(value.assetId, 'missing balance commitment'));
  value.assetId = assetMessage(asset);
  return { asset, amount };
}
