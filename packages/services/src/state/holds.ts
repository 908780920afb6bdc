import type { Intent, RecordHead } from '@gloam/storage';
import type { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

/** The state of plans that are not signed yet. It is kept in memory, since their popups close if this thread dies. */
export interface Holds {
  /** The transactions that await the user's approval, or whose callers await their signatures. */
  unsigned: Set<RecordHead>;
  /** By a note's position: which plan last picked it, and when. */
  planned: Map<bigint, { order: number; at: number }>;
  /** How many plans have been made. */
  taken: number;
  /** The intents of the latest plans, by each plan's hash. */
  intents: Map<string, Intent>;
  /** The spends that are being proved ahead of their plan. */
  prepared: ActionPlan[];
}

export const createHolds = (): Holds => ({
  unsigned: new Set(),
  planned: new Map(),
  taken: 0,
  intents: new Map(),
  prepared: [],
});
