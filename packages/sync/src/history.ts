// One wallet's history: which blocks are still to be fetched, and what it keeps of those that have been.
import { put, remove, tables } from '@gloam/storage';
import type { Block } from '@gloam/node';
import { StatePayload } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { CommitmentSource } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { Activity } from './apply.ts';
import type { Context } from './context.ts';
import { denomsMintedBy } from './minted-denoms.ts';
import { nameOwnAssets } from './names.ts';
import { lacksSource, type Trace, tracesOfActivity, tracesOfTransaction } from './our-transactions.ts';
import { loadPagedList } from './paged-list.ts';
import { commitmentOf, createdAt, putRecord, type ScanState, spentAt, stage } from './scan-state.ts';
import type { SyncStatus } from './status.ts';

export interface FetchedTransaction {
  id: Uint8Array<ArrayBuffer>;
  transaction: Transaction;
}

export interface History {
  /** Adds the block to the backlog if it may have transactions, whoever made them. */
  queue(block: Block): void;
  /** Records what a block did to the wallet, so that `addTransactions` can recognize the wallet's transactions. */
  recordActivity: (activity: Activity) => void;
  /** Call this on reaching the tip. If the backlog has grown too long by then, it waits for the user's choice. */
  plan(): void;
  /** The heights to fetch. They depend only on the chain and on the user's choice. */
  wanted(): number[];
  isWanted(height: number): boolean;
  /** Takes all of a block's transactions, and stores those that are the wallet's. */
  addTransactions(height: number, transactions: FetchedTransaction[]): void;
  /** Stages what has changed in the backlog. */
  stage(): void;
  facts(): Pick<SyncStatus, 'missingTransactions' | 'unfetchedBlocks' | 'needsHistoryChoice'>;
}

export const hasNotesOrNullifiers = ({ height, payloads, nullifiers }: Block): boolean =>
  height > 0 && payloads.length + nullifiers.length > 0;

/**
 * Whether the block certainly has a transaction. The chain mints rewards without one, and a payload whose source is
 * missing or damaged may be such a reward.
 */
function hasTransactions({ payloads, nullifiers }: Block): boolean {
  const sourceOf = ({ message }: Block['payloads'][number]) => StatePayload.fromBinary(message).source?.source.case;
  try {
    return (
      nullifiers.length > 0 || payloads.map(sourceOf).some(kind => kind === 'transaction' || kind === 'ics20Transfer')
    );
  } catch {
    // A damaged source counts as a missing one. The block is still fetched, and an empty reply is accepted.
    return false;
  }
}

/** The activity at each of these heights, from the records. */
function activitiesAt(state: ScanState, heights: bigint[]): Activity[] {
  const byHeight = new Map<bigint, Activity>(heights.map(height => [height, { height, created: [], spent: [] }]));
  for (const record of state.owned.values()) {
    byHeight.get(createdAt(record))?.created.push(record);
    if (spentAt(record)) byHeight.get(spentAt(record))?.spent.push(record);
  }
  return [...byHeight.values()];
}

/** Loads the backlog and the missing transactions that an earlier run stored. */
export async function openHistory({ database, timing }: Context, state: ScanState): Promise<History> {
  const [backlog, stored, missingAt] = await Promise.all([
    loadPagedList(database, tables.backlog, Math.abs),
    database.get(tables.historyPlan),
    database.all(tables.missingTransactions),
  ]);
  const plan = stored ?? { waitsUpTo: 0 };
  const missing = new Map<number, Activity & { unmatched: Set<Trace> }>();
  const isQueued = (height: number): boolean =>
    backlog.get(height) !== undefined && (!!plan.wantsAll || height > plan.waitsUpTo);
  const isWanted = (height: number): boolean =>
    isQueued(height) || (missing.has(height) && height <= (plan.ownUpTo ?? 0));

  function recordActivity(activity: Activity): void {
    const unmatched = tracesOfActivity(activity);
    if (unmatched.size === 0) return;
    missing.set(Number(activity.height), { ...activity, unmatched });
    stage(state, put(tables.missingTransactions, activity.height));
  }

  function storeTransaction(
    { height, created }: Activity,
    { id, transaction }: FetchedTransaction,
    traces: Trace[],
  ): void {
    stage(state, put(tables.transactions, new TransactionInfo({ id: { inner: id }, height, transaction })));
    nameOwnAssets(state, denomsMintedBy(transaction));
    for (const record of created.filter(each => traces.includes(commitmentOf(each)))) {
      record.source = new CommitmentSource({ source: { case: 'transaction', value: { id } } });
      stage(state, putRecord(record));
    }
  }

  // A database of format 1 has no history plan, and its Gloam never looked for the transaction of a payload with no
  // source. Those are looked for now.
  const neverMatched = stored ? [] : [...state.owned.values()].filter(lacksSource).map(createdAt);
  activitiesAt(state, [...missingAt, ...neverMatched]).forEach(recordActivity);
  if (!stored) stage(state, put(tables.historyPlan, plan));

  return {
    recordActivity,
    isWanted,
    queue(block) {
      // A negative height marks a block that may turn out to have no transactions.
      if (hasNotesOrNullifiers(block)) backlog.put(hasTransactions(block) ? block.height : -block.height);
    },
    plan() {
      const queued = backlog.all().filter(item => Math.abs(item) > plan.waitsUpTo);
      if (plan.wantsAll || queued.length <= timing.fewBlocks) return;
      plan.waitsUpTo = state.height;
      stage(state, put(tables.historyPlan, plan));
    },
    wanted: () => [...backlog.all().map(Math.abs), ...missing.keys()].filter(isWanted),
    addTransactions(height, transactions) {
      // Whether to ask again depends only on public data, so a node that leaves one transaction out learns nothing.
      const mayHaveNone = (backlog.get(height) ?? 0) < 0;
      if (transactions.length > 0 || mayHaveNone) backlog.remove(height);
      const activity = missing.get(height);
      if (!activity) return;
      const { unmatched, created } = activity;
      for (const fetched of transactions) {
        const traces = tracesOfTransaction(fetched.transaction).filter(trace => unmatched.has(trace));
        for (const trace of traces) unmatched.delete(trace);
        if (traces.length > 0) storeTransaction(activity, fetched, traces);
      }
      // Once the block is fetched, a record with no source and no matching transaction is taken to have had none.
      if (!backlog.get(height)) {
        for (const record of created.filter(lacksSource)) unmatched.delete(commitmentOf(record));
      }
      if (unmatched.size > 0) return;
      missing.delete(height);
      stage(state, remove(tables.missingTransactions, String(height)));
    },
    stage: () => backlog.takeWrites().forEach(write => stage(state, write)),
    facts: () => ({
      missingTransactions: missing.size,
      unfetchedBlocks: backlog.size(),
      needsHistoryChoice: [...missing.keys()].some(height => !isWanted(height)),
    }),
  };
}
