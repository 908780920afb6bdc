import { hexToBytes } from '@noble/hashes/utils.js';
import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { assetKey, isUnnamed, type MetadataLookup, metadataOfDenom, STAKING_TOKEN, withSymbol } from '../assets.ts';
import type { Registry } from './registry.ts';

/** The user's settings for an asset that the registry lacks. */
export interface AssetLabel {
  /** The asset's `assetKey`. */
  id: string;
  /** Absent if the asset is only hidden. */
  name?: { symbol: string; decimals: number };
  isHidden: boolean;
}

/** Where the names of one chain's assets come from. */
export interface Naming {
  registry?: Registry;
  labels: readonly AssetLabel[];
}

export interface AssetCatalog {
  all: Metadata[];
  metadataOf: MetadataLookup;
  /** The keys of the assets whose names are the user's own. */
  labelled: ReadonlySet<string>;
}

const converted = new WeakMap<Registry, Map<string, Metadata>>();

export function listedAssets(registry: Registry | undefined): ReadonlyMap<string, Metadata> {
  if (!registry) return new Map();
  const byKey =
    converted.get(registry) ??
    new Map(
      registry.assets.map(({ id, priority = 0, ...fields }) => {
        const penumbraAssetId = { inner: new Uint8Array(hexToBytes(id)) };
        return [id, new Metadata({ ...fields, penumbraAssetId, priorityScore: BigInt(priority) })];
      }),
    );
  converted.set(registry, byKey);
  return byKey;
}

function withLabel(
  id: string,
  known: Metadata | undefined,
  { symbol, decimals }: Required<AssetLabel>['name'],
): Metadata {
  const penumbraAssetId = { inner: new Uint8Array(hexToBytes(id)) };
  const base = known?.base ?? bech32mAssetId(penumbraAssetId);
  const larger = decimals > 0 ? [{ denom: symbol, exponent: decimals }] : [];
  return new Metadata({
    penumbraAssetId,
    base,
    symbol,
    display: larger[0]?.denom ?? base,
    denomUnits: [...larger, { denom: base }],
  });
}

/**
 * The assets that the wallet can name on a chain: the staking token, the registry's, the user's, and the base
 * denominations that it has learned from the chain. Nothing but the denomination is taken from a node: it hashes to the
 * asset's id, so a node cannot give an asset a false name or exponent.
 */
export function assetCatalog({ registry, labels }: Naming, baseDenoms: Iterable<string> = []): AssetCatalog {
  const learned = [STAKING_TOKEN, ...Array.from(baseDenoms, base => withSymbol(metadataOfDenom(base)))];
  const byKey = new Map([
    ...learned.map(metadata => [assetKey(metadata.penumbraAssetId), metadata] as const),
    ...listedAssets(registry),
  ]);
  const labelled = new Set<string>();
  for (const { id, name } of labels) {
    if (!name || !isUnnamed(byKey.get(id))) continue;
    byKey.set(id, withLabel(id, byKey.get(id), name));
    labelled.add(id);
  }
  return { all: [...byKey.values()], metadataOf: assetId => byKey.get(assetKey(assetId)), labelled };
}
