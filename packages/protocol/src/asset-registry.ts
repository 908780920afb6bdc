// Apart from assets.ts, so that only code which looks assets up carries the registry's data.
import { ChainRegistryClient } from '@penumbra-labs/registry';
import { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { assetKey, type MetadataLookup, metadataOfDenom, STAKING_TOKEN, withSymbol } from './assets.ts';

export interface AssetCatalog {
  all: Metadata[];
  metadataOf: MetadataLookup;
}

const bundledByChain = new Map<string, Metadata[]>();

function readBundled(chainId: string): Metadata[] {
  let registry;
  try {
    registry = new ChainRegistryClient().bundled.get(chainId);
  } catch {
    // The package has no other way to say that it does not know a chain.
    return [];
  }
  // It answers for "<known chain>-<hex>" with the known chain's assets, whose channels mean nothing elsewhere.
  if (registry.chainId !== chainId) return [];
  // Its messages are instances of its own copy of the classes.
  return registry.getAllAssets().map(metadata => Metadata.fromBinary(metadata.toBinary()));
}

/**
 * The assets that the wallet can name on a chain: the staking token, those in the bundled registry, and the base
 * denominations that it has learned from the node. Nothing but the denomination is taken from a node: it hashes to the
 * asset's id, so a node cannot give an asset a false name or exponent.
 */
export function assetCatalog(chainId: string, baseDenoms: Iterable<string> = []): AssetCatalog {
  const bundled = bundledByChain.get(chainId) ?? readBundled(chainId);
  bundledByChain.set(chainId, bundled);
  const learned = [...baseDenoms].map(base => withSymbol(metadataOfDenom(base)));
  const byKey = new Map(
    [STAKING_TOKEN, ...learned, ...bundled].map(metadata => [assetKey(metadata.penumbraAssetId), metadata]),
  );
  return { all: [...byKey.values()], metadataOf: assetId => byKey.get(assetKey(assetId)) };
}
