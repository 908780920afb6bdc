// One connection to the node, from its first check until something fails.
import type { Tip } from '@gloam/node';
import { tables } from '@gloam/storage';
import { checkHeader, fetchTip } from './anchor.ts';
import { type Group, reportToAll, type SyncedWallet } from './context.ts';
import { Mismatch, Rebuild, SyncFailure } from './failure.ts';
import { catchUpAndFollow } from './follow.ts';
import { refreshParameters } from './parameters.ts';
import { behindWallet } from './watch.ts';

/** A wallet on one generation of its database. */
export type Pinned = SyncedWallet & { generation: string };

async function connect(group: Group): Promise<Tip> {
  const [tip] = await Promise.all([fetchTip(group), refreshParameters(group)]);
  reportToAll(group, { tip: tip.height });
  await checkHeader(group, tip.height);
  const ahead = group.wallets.filter(({ reporter }) => (reporter.facts.height ?? -1) > tip.height);
  for (const { database, viewingKey } of ahead) {
    const checkpoint = await database.get(tables.checkpoint);
    if (checkpoint && tip.height < checkpoint.headerHeight && tip.time > checkpoint.headerTime) {
      throw new Mismatch('history', tip.height, viewingKey);
    }
  }
  if (ahead[0]) throw new SyncFailure('node_stale', behindWallet(tip.height, ahead[0].reporter.facts.height!));
  return tip;
}

/** Runs until the signal aborts or something fails, and then throws. No write is under way by then, or starts later. */
export async function runSession(outer: Group, pinned: Pinned[]): Promise<never> {
  outer.signal.throwIfAborted();
  const session = new AbortController();
  const { signal } = session;
  const fail = (error: unknown) => session.abort(error);
  const stop = () => fail(outer.signal.reason);
  outer.signal.addEventListener('abort', stop);

  // Another thread may find a database damaged, and on a quiet chain no write would come to notice.
  const unwatch = pinned.map(({ database, generation, viewingKey }) =>
    database.onCommit(() => {
      database.generation().then(now => now === generation || fail(new Rebuild(viewingKey)), fail);
    }),
  );

  const lastWrites: Promise<void>[] = [];
  const wallets = pinned.map((wallet, at): SyncedWallet => {
    const commit: SyncedWallet['database']['commit'] = writes => {
      signal.throwIfAborted();
      return (lastWrites[at] = wallet.database.commit(writes));
    };
    return { ...wallet, database: { ...wallet.database, commit } };
  });

  // The session ends with its first failure, without waiting for a scan or a request that may never answer.
  await new Promise(resolve => {
    signal.addEventListener('abort', resolve);
    const group = { ...outer, signal, wallets };
    connect(group)
      .then(tip => catchUpAndFollow(group, tip, fail))
      .catch(fail);
  });
  outer.signal.removeEventListener('abort', stop);
  for (const each of unwatch) each();
  await Promise.allSettled(lastWrites);
  throw signal.reason;
}
