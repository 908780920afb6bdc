import type { PlanContext } from '@gloam/protocol/plan';
import type { WalletCall } from '../state/call.ts';
import { chainParameters } from '../state/parameters.ts';
import type { Records } from '../state/records.ts';
import { chainOf } from './chain.ts';
export interface PlanningState extends PlanContext {
  /** What the rest was read from. */
  records: Records;
}

/** What planning and reviewing both start from. */
export async function planContext(call: WalletCall): Promise<PlanningState> {
  const { viewingKey: key, chainId } = call.wallet;
  const parameters = await chainParameters(call);
  const records = await call.wallet.records();
  const { height = 0n, notes, swaps, assets, registry } = records;
  return {
    ...parameters,
    key,
    chainId,
    height,
    notes: [...notes.values()],
    swaps: [...swaps.values()],
    metadataOf: assets.metadataOf,
    chain: chainOf(call, height),
    channels: registry?.channels ?? [],
    records,
  };
}
