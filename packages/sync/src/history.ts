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
  /** Notes that a block may have transactions, whoever's they are. */
  queue(block: Block): void;
  /** Notes what a block did to the wallet, so that `addTransactions` knows its transactions. */
  recordActivity: (activity: Activity) => void;
  /** Call this on reaching the tip. If the backlog has grown too long by then, it waits for the user's choice. */
  plan(): void;
  /** The heights to fetch. They follow from the chain and the user's choice alone. */
  wanted(): number[];
  isWanted(height: number): boolean;
  /** Keeps what is the wallet's of a block's transactions. */
  addTransactions(height: number, transactions: FetchedTransaction[]): void;
  /** Stages what has changed in the backlog. */
  stage(): void;
  facts(): Pick<SyncStatus, 'missingTransactions' | 'unfetchedBlocks' | 'needsHistoryChoice'>;
}

export const hasNotesOrNullifiers = ({ height, payloads, nullifiers }: Block): boolean =>
  height > 0 && payloads.length + nullifiers.length > 0;

/** The chain mints rewards by itself. A payload whose source is missing or damaged may be one. */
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

/** Takes up what an earlier run left open. */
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

  // Format 1 has no plan, and never looked for the transaction of a payload with no source.
  const neverMatched = stored ? [] : [...state.owned.values()].filter(lacksSource).map(createdAt);
  activitiesAt(state, [...missingAt, ...neverMatched]).forEach(recordActivity);
  if (!stored) stage(state, put(tables.historyPlan, plan));

  return {
    recordActivity,
    isWanted,
    queue(block) {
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
      // Whether to ask again is judged by what anyone can see. A node that leaves one transaction out learns nothing.
      if (transactions.length > 0 || (backlog.get(height) ?? 0) < 0) backlog.remove(height);
      const activity = missing.get(height);
      if (!activity) return;
      const { unmatched, created } = activity;
      for (const fetched of transactions) {
        const traces = tracesOfTransaction(fetched.transaction).filter(trace => unmatched.delete(trace));
        if (traces.length > 0) storeTransaction(activity, fetched, traces);
      }
      if (!backlog.get(height))
        for (const record of created.filter(lacksSource)) unmatched.delete(commitmentOf(record));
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
