import { utf8ToBytes } from '@noble/hashes/utils.js';
import { assetIdFromBech32m } from '@penumbra-zone/bech32m/passet';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { expand } from './blake.ts';
import { fieldBytes, reduceToFq, requireFq } from './fields.ts';

/** The id of the asset whose base denomination is `baseDenom`, such as `upenumbra`. */
export const assetIdOf = (baseDenom: string): Uint8Array<ArrayBuffer> =>
  fieldBytes(reduceToFq(expand('Penumbra_AssetID', utf8ToBytes(baseDenom))));

function bytesOfText(text: string): Uint8Array {
  try {
    return assetIdFromBech32m(text).inner;
  } catch (cause) {
    throw new RangeError('The asset id is mistyped.', { cause });
  }
}

/** The 32 bytes of an asset id in any of its three forms, read as the chain reads it. Throws if it is malformed. */
export function assetIdBytes(id: AssetId | undefined): Uint8Array {
  if (!id || (id.inner.length === 0 && !id.altBech32m && !id.altBaseDenom))
    throw new RangeError('The asset id is missing.');
  if (id.inner.length > 0 && (id.altBech32m || id.altBaseDenom))
    throw new RangeError('The asset id is given in two forms at once.');
  if (id.inner.length === 0 && !id.altBech32m) return assetIdOf(id.altBaseDenom);
  const bytes = id.altBech32m ? bytesOfText(id.altBech32m) : id.inner;
  requireFq(bytes, 'asset id');
  return bytes;
}
