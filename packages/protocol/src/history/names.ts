import { hexToBytes } from '@noble/hashes/utils.js';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { MetadataLookup, Quantity } from '../assets.ts';
import type { PlainValue } from './events.ts';
import type { ValidatorNames } from './facts.ts';

/** What the wallet calls assets and validators at one moment. */
export interface Names {
  metadataOf: MetadataLookup;
  /** Gives a stored value its asset's metadata. */
  quantity: (value: PlainValue) => Quantity;
  /** By identity key, in hex. */
  validators: ReadonlyMap<string, string>;
}

export const assetIdFromKey = (key: string): AssetId => new AssetId({ inner: new Uint8Array(hexToBytes(key)) });

export function createNames(metadataOf: MetadataLookup, validators: ValidatorNames): Names {
  // A long history has the same few assets tens of thousands of times.
  const assets = new Map<string, Omit<Quantity, 'amount'>>();

  function quantity([amount, key]: PlainValue): Quantity {
    let asset = assets.get(key);
    if (!asset) {
      const assetId = assetIdFromKey(key);
      asset = { assetId, metadata: metadataOf(assetId) };
      assets.set(key, asset);
    }
    return { amount: BigInt(amount), ...asset };
  }

  return { metadataOf, quantity, validators: new Map(validators) };
}
