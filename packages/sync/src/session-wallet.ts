// One wallet's state during a session: loading it, applying the shared blocks to it, and committing it.
import type { Payload, Segment } from '@gloam/node';
import { tables } from '@gloam/storage';
import { equalBytes } from '@noble/curves/utils.js';
import { fetchAnchor } from './anchor.ts';
import { applySegment } from './apply.ts';
import type { Connection, Context } from './context.ts';
import { Mismatch, DatabaseReset } from './failure.ts';
import { skipGenesis, startAtFrontier } from './frontier-start.ts';
import { type History, openHistory } from './history.ts';
import type { Reporter } from './reporter.ts';
import { stagePrices } from './prices.ts';
import { createdAt, loadScanState, type ScanState, type Snapshot, takeSnapshot } from './scan-state.ts';
import { type FetchTime, openBlockTimes, type BlockTimes } from './times.ts';

export interface SessionWallet {
  context: Context;
  state: ScanState;
  history: History;
  times: BlockTimes;
  /** The last height at which the wallet got a note or made a swap. */
  paidAt: number;
  birthday: number;
  fromFrontier: boolean;
  /** Whether the failure in the status is cleared only by a successful commit. */
  awaitsCommit: boolean;
  committed?: Snapshot;
}

export async function openSessionWallet(
  context: Context,
  facts: Partial<Reporter['facts']>,
  fetchTime: FetchTime,
): Promise<SessionWallet> {
  const { database, reporter, signal } = context;
  const state = await loadScanState(database);
  const [history, times] = await Promise.all([openHistory(context, state), openBlockTimes(context, state, fetchTime)]);
  const paidAt = [...state.owned.values()].reduce((last, record) => Math.max(last, Number(createdAt(record))), 0);
  const distrustedBirthday = await database.get(tables.birthday);
  signal.throwIfAborted();
  // A failure that came after connecting stays in the status until that step works, or it would flicker at each retry.
  const { failure: last, failedAfterConnecting } = reporter.facts;
  const failure =
    last instanceof Mismatch || (failedAfterConnecting && !(last instanceof DatabaseReset)) ? last : undefined;
  reporter.set({ connected: true, checked: false, failure, paidAt, ...facts, ...history.facts() });
  return {
    context,
    state,
    history,
    times,
    paidAt,
    birthday: Number(distrustedBirthday ?? context.birthday),
    fromFrontier: context.fromFrontier && distrustedBirthday === undefined,
    awaitsCommit: failure instanceof Mismatch || failure?.state === 'storage_failed',
  };
}

/** If the wallet has scanned nothing yet, skips the early blocks that cannot hold its notes. */
export async function skipAheadIfEmpty({ context, state, birthday, fromFrontier }: SessionWallet): Promise<void> {
  if (state.height < 0 && fromFrontier) await startAtFrontier(context, state, birthday);
  if (state.height < 0) await skipGenesis(context, state, birthday);
}

/**
 * Applies the blocks that the wallet does not have yet. Returns the heights at which it received or spent something.
 */
export function applyTo(wallet: SessionWallet, segment: Segment, matches: Set<Payload>): number[] {
  const { context, state, history, birthday, awaitsCommit } = wallet;
  const { reporter, viewingKey } = context;
  const touched: number[] = [];
  if (segment.last > state.height) {
    const blocks = segment.blocks.filter(({ height }) => height > state.height);
    for (const activity of applySegment(state, viewingKey, { blocks, last: segment.last }, matches)) {
      history.recordActivity(activity);
      touched.push(Number(activity.height));
      if (activity.created.length > 0) wallet.paidAt = Number(activity.height);
    }
    for (const block of blocks) if (block.height >= birthday) history.queue(block);
    stagePrices(context, state, blocks);
  }
  if (!awaitsCommit && reporter.facts.failure) reporter.set({ failure: undefined });
  reporter.progress({ scannedHeight: state.height, genesis: undefined, download: undefined });
  return touched;
}

/**
 * Commits each wallet's state. With `checksRoots`, it throws before any write if a root differs from the node's anchor.
 */
export async function commitAll(connection: Connection, wallets: SessionWallet[], checksRoots: boolean): Promise<void> {
  connection.signal.throwIfAborted();
  const due = wallets.flatMap(wallet => {
    const { state, committed, history, times, paidAt } = wallet;
    history.stage();
    times.stage();
    const isNew = state.height !== committed?.height;
    if (state.height < 0 || state.lacksGenesis || (!isNew && !state.staged.size)) return [];
    return { wallet, isNew, ...takeSnapshot(state), facts: { paidAt, ...history.facts() } };
  });
  const heightsToCheck = checksRoots ? due.filter(({ isNew }) => isNew).map(({ snapshot }) => snapshot.height) : [];
  for (const height of new Set(heightsToCheck)) {
    const anchor = await fetchAnchor(connection, height);
    const wrong = due.find(
      ({ snapshot }) => snapshot.height === height && anchor && !equalBytes(anchor, snapshot.root),
    );
    if (wrong) throw new Mismatch('root', height, wrong.wallet.context.viewingKey);
  }
  await Promise.all(due.map(({ wallet, writes }) => wallet.context.database.commit(writes)));

  for (const { wallet, snapshot, facts } of due) {
    const { reporter } = wallet.context;
    const { height } = snapshot;
    wallet.committed = snapshot;
    const clearsFailure = wallet.awaitsCommit || height >= reporter.facts.tip!;
    reporter.set({
      height,
      tip: Math.max(height, reporter.facts.tip!),
      checked: true,
      ...(clearsFailure && { failure: undefined }),
      ...facts,
    });
  }
}
