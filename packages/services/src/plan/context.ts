import type { PlanContext } from '@gloam/protocol/plan/state';
import type { WalletCall } from '../call.ts';
import { chainParameters } from '../view/parameters.ts';
import { chainOf } from './chain.ts';
import { spentNullifiers } from './holds.ts';

interface PlanningState extends PlanContext {
  /** The nullifiers in transactions that have been broadcast and are in no block yet. */
  sent: ReadonlySet<string>;
}

/** What planning and reviewing both start from. */
export async function planContext(call: WalletCall): Promise<PlanningState> {
  const { viewingKey: key, chainId } = call.wallet;
  const parameters = await chainParameters(call);
  const { height = 0n, notes, swaps, assets, broadcasts } = await call.wallet.records();
  return {
    ...parameters,
    key,
    chainId,
    height,
    notes: [...notes.values()],
    swaps: [...swaps.values()],
    metadataOf: assets.metadataOf,
    chain: chainOf(call, height),
    sent: new Set([...broadcasts.values()].flatMap(({ transaction }) => spentNullifiers(transaction))),
  };
}
