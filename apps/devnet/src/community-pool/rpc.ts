import { Code, ConnectError, type ServiceImpl } from '@connectrpc/connect';
import type { CommunityPoolService } from '@penumbra-zone/protobuf';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { ascending, type Asset, assetMessage, assetOf } from '../core/assets.ts';
import { streamOf } from '../core/stream-of.ts';
import { namesUnder, type StateRead } from '../state/store.ts';
import { POOL_BALANCES, poolBalanceOf } from './balances.ts';

function readFilter(ids: readonly AssetId[]): Asset[] {
  try {
    return ids.map(assetOf);
  } catch {
    throw new ConnectError('failed to parse asset filter', Code.InvalidArgument);
  }
}

export const communityPoolService = (state: StateRead): ServiceImpl<typeof CommunityPoolService> => ({
  communityPoolAssetBalances({ assetIds }) {
    const wanted = readFilter(assetIds);
    return streamOf(
      namesUnder(state, POOL_BALANCES)
        .map(altBech32m => assetOf(new AssetId({ altBech32m })))
        .filter(asset => wanted.length === 0 || wanted.includes(asset))
        .sort(ascending)
        .map(asset => ({ balance: { assetId: assetMessage(asset), amount: poolBalanceOf(asset).read(state) } })),
    );
  },
});
