// Chrome writes a tab's URLs to disk, so a link names an asset by a handle that means something only in this page.
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { keyOf } from './assets.ts';

const keys = new Map<string, string>();
const handles = new Map<string, string>();

export function handleOf(asset: Metadata): string {
  const key = keyOf(asset);
  const handle = handles.get(key) ?? crypto.randomUUID().slice(0, 13);
  handles.set(key, handle);
  keys.set(handle, key);
  return handle;
}

/**
 * Returns the asset's `assetKey`. Undefined for a handle from another page, or from this one before it was reloaded.
 */
export const keyOfHandle = (handle: string | null | undefined): string | undefined => keys.get(handle ?? '');
