// One connection to the node: catch up with it, then follow it until something fails.
import * as tables from '@gloam/storage/tables';
import { contradicts, fetchTip, type Tip } from './anchor.ts';
import { applySegment } from './apply.ts';
import { type Context, deferred } from './context.ts';
import { Mismatch, Rebuild, SyncFailure } from './failure.ts';
import { startAtFrontier } from './frontier-start.ts';
import { openHistory } from './history.ts';
import { loadLedger, type Snapshot, takeSnapshot } from './ledger.ts';
import { refreshParameters } from './parameters.ts';
import { scanOnward, scanRange, type ScannedSegment } from './scan.ts';
import { followStake, stagePrices } from './valuation.ts';
import { behindWallet, stalenessOf, watchProofs, watchTip } from './watch.ts';

export interface Start {
  birthday: number;
  fromFrontier: boolean;
}

/** A context on one generation of the database. */
export type Pinned = Context & { generation: string };

/** Catching up commits at the end of an epoch, where the root is cheapest, unless this many times `commitMs` pass. */
const MID_EPOCH_PATIENCE = 8;

async function connect(context: Context): Promise<Tip> {
  const { database, reporter } = context;
  const [tip] = await Promise.all([fetchTip(context), refreshParameters(context)]);
  const { height = -1 } = reporter.facts;
  reporter.set({ tip: tip.height });
  if (tip.height >= height) return tip;

  const checkpoint = await database.get(tables.checkpoint);
  if (checkpoint && tip.height < checkpoint.headerHeight && tip.time > checkpoint.headerTime) {
    throw new Mismatch('history', tip.height);
  }
  throw new SyncFailure('node_stale', behindWallet(tip.height, height));
}

/** Runs until the signal aborts or something fails, and then throws. No write is under way by then, or starts later. */
export async function runSession(outer: Pinned, start: Start): Promise<never> {
  outer.signal.throwIfAborted();
  const session = new AbortController();
  const { signal } = session;
  const fail = (error: unknown) => session.abort(error);
  const stop = () => fail(outer.signal.reason);
  outer.signal.addEventListener('abort', stop);

  // Another thread may find the database damaged, and on a quiet chain no write would come to notice.
  const unwatch = outer.database.onCommit(() => {
    outer.database.generation().then(now => now === outer.generation || fail(new Rebuild()), fail);
  });

  let lastWrite = Promise.resolve();
  const commit: Context['database']['commit'] = writes => {
    signal.throwIfAborted();
    return (lastWrite = outer.database.commit(writes));
  };

  // The session ends with its first failure, without waiting for a scan or a request that may never answer.
  await new Promise(resolve => {
    signal.addEventListener('abort', resolve);
    catchUpAndFollow({ ...outer, signal, database: { ...outer.database, commit } }, start, fail).catch(fail);
  });
  outer.signal.removeEventListener('abort', stop);
  unwatch();
  await Promise.allSettled([lastWrite]);
  throw signal.reason;
}

async function catchUpAndFollow(context: Context, start: Start, fail: (error: unknown) => void): Promise<void> {
  const { database, reporter, timing, signal } = context;
  const tip = await connect(context);
  const ledger = await loadLedger(database);
  const history = await openHistory(context, ledger);
  const distrustedBirthday = await database.get(tables.birthday);
  const birthday = Number(distrustedBirthday ?? start.birthday);
  signal.throwIfAborted();
  // What went wrong past connecting stays on show until it has gone right, or the status would flicker at each try.
  const { failure: last, failedConnected } = reporter.facts;
  const failure = last instanceof Mismatch || (failedConnected && !(last instanceof Rebuild)) ? last : undefined;
  const awaitsCommit = failure instanceof Mismatch || failure?.state === 'storage_failed';
  reporter.set({
    connected: true,
    checked: false,
    failure,
    staleness: stalenessOf(tip, timing),
    missingTransactions: history.missing(),
  });

  let committed: Snapshot | undefined;
  let commits = Promise.resolve();

  /** Stores the ledger as it is when its turn comes, unless the node's anchor contradicts its root. */
  function commit(): Promise<void> {
    commits = commits.then(async () => {
      signal.throwIfAborted();
      const isNew = ledger.height !== committed?.height;
      if (ledger.height < 0 || (!isNew && !ledger.staged.size)) return;
      const [{ snapshot, writes }, missingTransactions] = [takeSnapshot(ledger), history.missing()];
      if (isNew && (await contradicts(context, snapshot.height, snapshot.root)))
        throw new Mismatch('root', snapshot.height);
      await database.commit(writes);
      committed = snapshot;
      const { height } = snapshot;
      reporter.set({
        height,
        tip: Math.max(height, reporter.facts.tip!),
        checked: true,
        ...((awaitsCommit || height >= reporter.facts.tip!) && { failure: undefined }),
        missingTransactions,
      });
    });
    commits.catch(fail);
    return commits;
  }

  function apply(segment: ScannedSegment): void {
    signal.throwIfAborted();
    try {
      applySegment(ledger, context.viewingKey, segment).forEach(history.explain);
      stagePrices(context, ledger, segment.blocks);
    } catch (error) {
      // At once, so that no commit that is waiting its turn takes a block that is half applied.
      fail(error);
      throw error;
    }
    if (!awaitsCommit && reporter.facts.failure) reporter.set({ failure: undefined });
    reporter.progress({ scannedHeight: ledger.height, genesis: undefined });
  }

  if (ledger.height < 0 && start.fromFrontier && distrustedBirthday === undefined) {
    await startAtFrontier(context, ledger, birthday);
  }

  // The tip itself is left to the stream that follows the chain, so that "synced" waits until that stream works.
  try {
    let lastCommit = { time: performance.now(), done: Promise.resolve() };
    for await (const segment of tip.height > 1 ? scanRange(context, ledger.height + 1, tip.height - 1, birthday) : []) {
      apply(segment);
      const patience = timing.commitMs * (segment.blocks.at(-1)?.epochRoot ? 1 : MID_EPOCH_PATIENCE);
      if (performance.now() - lastCommit.time < patience) continue;
      await lastCommit.done;
      history.retry();
      lastCommit = { time: performance.now(), done: deferred(commit()) };
    }
    await history.tried();
  } finally {
    // What came right before a stream broke is kept.
    await commit();
  }

  watchProofs(context, () => committed).catch(fail);
  const updateStake = followStake(context, ledger, commit);
  updateStake();
  const poll = async () => {
    updateStake();
    history.retry();
    await history.tried();
    await commit();
  };
  watchTip(context, tip, () => ledger.height, poll).catch(fail);

  for await (const segment of scanOnward(context, ledger.height + 1, birthday)) {
    apply(segment);
    await Promise.all([
      history.tried(),
      segment.blocks.some(block => block.changesParameters) && refreshParameters(context),
    ]);
    await commit();
    updateStake();
  }
}
