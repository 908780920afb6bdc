// A session is one attempt at syncing: it checks the node, and then follows the chain until something fails.
import type { Tip } from '@gloam/node';
import { tables } from '@gloam/storage';
import { checkHeader, fetchTip } from './anchor.ts';
import { type Group, reportToAll, type SyncedWallet } from './context.ts';
import { Mismatch, nodeBehindWallet, DatabaseReset } from './failure.ts';
import { catchUpAndFollow } from './follow.ts';
import { refreshParameters } from './parameters.ts';
import { createScheduler } from './scheduler.ts';

/** A wallet whose writes are tied to one generation of its database. */
export type PinnedWallet = SyncedWallet & { generation: string };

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
  if (ahead[0]) throw nodeBehindWallet(tip.height, ahead[0].reporter.facts.height!);
  return tip;
}

async function requireSameGeneration({ database, generation, viewingKey }: PinnedWallet): Promise<void> {
  if ((await database.generation()) !== generation) throw new DatabaseReset(viewingKey);
}

/** Runs until the signal aborts or something fails, and then throws. No write is under way by then, or starts later. */
export async function runSession(parent: Group, pinned: PinnedWallet[]): Promise<never> {
  const scheduler = createScheduler(parent.signal);
  const { signal } = scheduler;

  // Another thread may reset a damaged database. On a quiet chain this session would make no write, and so not notice.
  const unsubscribes = pinned.map(wallet =>
    wallet.database.onCommit(() => void scheduler.start(() => requireSameGeneration(wallet))),
  );

  const lastWrites: Promise<void>[] = [];
  const wallets = pinned.map((wallet, at): SyncedWallet => {
    const commit: SyncedWallet['database']['commit'] = writes => {
      signal.throwIfAborted();
      const write = wallet.database.commit(writes);
      lastWrites[at] = write;
      return write;
    };
    return { ...wallet, database: { ...wallet.database, commit } };
  });

  const group = { ...parent, signal, wallets };
  void scheduler.start(async () => {
    const tip = await connect(group);
    await catchUpAndFollow(group, tip, scheduler);
  });
  await scheduler.ended;
  for (const unsubscribe of unsubscribes) unsubscribe();
  // The job that made a write gets its error. This only waits for the writes to end.
  await Promise.allSettled(lastWrites);
  throw signal.reason;
}
