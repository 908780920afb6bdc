import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { useUnlocked } from '../wallet-state.ts';
import { keyOf } from './assets.ts';

/** Whether the user has not hidden an asset. History and the services still have those that are. */
export function useIsVisible(): (asset: Metadata) => boolean {
  const hidden = new Set(useUnlocked().assetLabels.flatMap(({ id, isHidden }) => (isHidden ? id : [])));
  return asset => !hidden.has(keyOf(asset));
}
