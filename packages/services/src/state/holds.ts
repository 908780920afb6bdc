import type { Intent, RecordHead } from '@gloam/storage';
import type { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

/** What is remembered of plans that are not signed yet. It is in memory, since their popups die with this thread too. */
export interface Holds {
  /** The transactions that are before the user, or whose callers wait for their signatures. */
  unsigned: Set<RecordHead>;
  /** By a note's position: which plan last picked it, and when. */
  planned: Map<bigint, { order: number; at: number }>;
  /** How many plans have been made. */
  taken: number;
  /** What the latest plans were made from, by their hashes. */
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
