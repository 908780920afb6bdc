import type { PlanContext } from '@gloam/protocol/plan';
import type { WalletCall } from '../state/call.ts';
import { chainParameters } from '../state/parameters.ts';
import type { Records } from '../state/records.ts';
import { chainOf } from './chain.ts';
export interface PlanningState extends PlanContext {
  /** The records that the other fields were read from. */
  records: Records;
}

/** Reads the state that both planning and reviewing need. */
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
