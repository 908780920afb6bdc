import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { CSSProperties, ReactNode } from 'react';
import { useUnlocked } from '../wallet-state.ts';
import { logoOf } from './logos.ts';

/**
 * Icons are bundled or drawn here, since fetching one would reveal to its host what the user holds. The colour comes
 * from the asset's id.
 */
export function AssetIcon({ asset }: { asset?: Metadata }): ReactNode {
  // On another chain, the same denomination is another asset.
  const logo = useUnlocked().registry && logoOf(asset?.base ?? '');
  if (logo) return <img className="asset-icon" src={logo} alt="" />;
  const [first = 0, second = 0] = asset?.penumbraAssetId?.inner ?? [];
  const letters = /[a-z]{1,2}/i.exec(asset?.symbol || asset?.display || '')?.[0].toUpperCase() ?? '?';
  const style = { '--hue': (first * 256 + second) % 360 } as CSSProperties;
  return <span className="asset-icon" aria-hidden data-letters={letters} style={style} />;
}
