// The liquidity index, from which the router picks assets to try besides the fixed candidates. For each asset A, it
// ranks every other asset B by the amount of A in the open positions between A and B.
import { fromAmount, MAX_AMOUNT, toAmount } from '@gloam/protocol';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import type { StateDelta } from '../state/delta.ts';
import { message } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import { type Asset, assetMessage, assetOf } from '../core/assets.ts';

const rankPrefix = (start: Asset): string => `dex/ra/${start.toString(16)}/`;

/**
 * As on the real chain, the key omits the other asset. If two assets have the same liquidity, only the one written last
 * is listed.
 */
const rankKey = (start: Asset, liquidity: bigint): string =>
  rankPrefix(start) + (MAX_AMOUNT - liquidity).toString(16).padStart(32, '0');

/** Records that the open positions between `start` and `end` hold `change` more of `start`. */
export function changeLiquidity(state: StateDelta, start: Asset, end: Asset, change: bigint): void {
  if (change === 0n) return;
  const slot = message(`dex/ab/${start.toString(16)}/${end.toString(16)}`, Amount);
  const liquidity = fromAmount(slot.find(state));
  state.delete(rankKey(start, liquidity));
  message(rankKey(start, liquidity + change), AssetId).write(state, assetMessage(end));
  slot.write(state, toAmount(liquidity + change));
}

/** Most liquid first. */
export const routableFrom = (state: StateRead, start: Asset): Asset[] =>
  state.keys(rankPrefix(start)).map(key => assetOf(message(key, AssetId).read(state)));
