import { toAmount } from '@gloam/protocol/amount';
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';
import { BatchSwapOutputData } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { DecodedTransaction } from '../transaction/decode.ts';
import { STAKING_ASSET_ID } from './denoms.ts';

const STAKING = bytesToNumberLE(STAKING_ASSET_ID);

/**
 * At the end of a block the chain tries to swap the fees paid in each other asset for the staking token, and the compact
 * block lists those batches. The devnet has no liquidity, so each stays unfilled. `position` is the block's first.
 */
export function feeSwaps(
  fees: readonly DecodedTransaction['fee'][],
  height: bigint,
  position: bigint,
): BatchSwapOutputData[] {
  const totals = new Map<bigint, bigint>();
  for (const { assetId, amount } of fees) {
    const asset = bytesToNumberLE(assetId);
    if (asset !== STAKING) totals.set(asset, (totals.get(asset) ?? 0n) + amount);
  }
  // A pair puts the smaller id first, so the order of the other assets is also that of the pairs.
  return [...totals]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([asset, total]) => {
      const pair = asset < STAKING ? [asset, STAKING] : [STAKING, asset];
      const [asset1, asset2] = pair.map(id => ({ inner: numberToBytesLE(id, 32) }));
      const [delta1, delta2] = pair.map(id => toAmount(id === asset ? total : 0n));
      return new BatchSwapOutputData({
        tradingPair: { asset1, asset2 },
        delta1,
        delta2,
        lambda1: {},
        lambda2: {},
        unfilled1: delta1,
        unfilled2: delta2,
        height,
        sctPositionPrefix: position,
      });
    });
}
