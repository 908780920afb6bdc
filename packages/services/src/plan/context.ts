import type { PlanContext } from '@gloam/protocol/plan/state';
import type { WalletCall } from '../call.ts';
import { chainParameters } from '../view/parameters.ts';
import { chainOf } from './chain.ts';

/** What planning and reviewing both start from. */
export async function planContext(call: WalletCall): Promise<PlanContext> {
  const { viewingKey: key, chainId } = call.wallet;
  const parameters = await chainParameters(call);
  const { height = 0n, notes, swaps, assets } = await call.wallet.records();
  return {
    ...parameters,
    key,
    chainId,
    height,
    notes: [...notes.values()],
    swaps: [...swaps.values()],
    metadataOf: assets.metadataOf,
    chain: chainOf(call, height),
  };
}
