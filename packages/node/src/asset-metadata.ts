import type { CallOptions } from '@connectrpc/connect';
import { metadataOfDenom, withSymbol } from '@gloam/protocol';
import type { AssetId, Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { NodeClient } from './client.ts';

/**
 * Derives an asset's metadata from its denomination. Only the denomination is taken from the node, and only if it
 * hashes to the asset's id.
 */
export async function fetchMetadata(
  node: NodeClient,
  assetId: AssetId,
  options: CallOptions,
): Promise<Metadata | undefined> {
  const { denomMetadata } = await node.shieldedPool.assetMetadataById({ assetId }, options);
  const derived = denomMetadata && withSymbol(metadataOfDenom(denomMetadata.base));
  return assetId.equals(derived?.penumbraAssetId) ? derived : undefined;
}
