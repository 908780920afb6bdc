import { ChainRegistryClient } from '@penumbra-labs/registry';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { assetCatalog } from '../asset-registry.ts';
import { metadataOfDenom, STAKING_TOKEN } from '../assets.ts';

const byChain = new Map<string, Metadata[]>();

function fromRegistry(chainId: string): Metadata[] | undefined {
  let registry;
  try {
    registry = new ChainRegistryClient().bundled.get(chainId);
  } catch {
    // The package has no other way to say that it does not know a chain.
    return undefined;
  }
  if (registry.chainId !== chainId) return undefined;
  const { metadataOf } = assetCatalog(chainId);
  return registry.numeraires.flatMap(assetId => metadataOf(assetId) ?? []);
}

/** The assets that others are priced in: the bundled registry's, or else those that test chains use. */
export function numerairesOf(chainId: string): Metadata[] {
  const numeraires = byChain.get(chainId) ?? fromRegistry(chainId) ?? [STAKING_TOKEN, metadataOfDenom('wtest_usd')];
  byChain.set(chainId, numeraires);
  return numeraires;
}
