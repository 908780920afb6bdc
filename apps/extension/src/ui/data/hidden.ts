import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { useUnlocked } from '../wallet-state.ts';
import { keyOf } from './assets.ts';

/**
 * Returns a predicate for the assets that the user has not hidden. History and the services still include hidden ones.
 */
export function useIsVisible(): (asset: Metadata) => boolean {
  const hidden = new Set(useUnlocked().assetLabels.flatMap(({ id, isHidden }) => (isHidden ? id : [])));
  return asset => !hidden.has(keyOf(asset));
}
