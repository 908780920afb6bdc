// What the user can decide for sync. Sync must be stopped while one is stored, and takes it up when it starts again.
import { GloamError } from '@gloam/protocol';
import { put, tables, type WalletDatabase } from '@gloam/storage';

/** `own` tells the node which blocks are the wallet's. It covers those so far, and no later one. */
export async function chooseHistory(database: WalletDatabase, choice: 'all' | 'own'): Promise<void> {
  const [plan = { waitsUpTo: 0 }, height = 0n] = await Promise.all([
    database.get(tables.historyPlan),
    database.get(tables.height),
  ]);
  await database.commit([
    put(tables.historyPlan, choice === 'all' ? { ...plan, wantsAll: true } : { ...plan, ownUpTo: Number(height) }),
  ]);
}

/** Trusts, in every wallet, the set that the status named by `id`. */
export async function acceptValidators(databases: WalletDatabase[], id: string, now: number): Promise<void> {
  const offered = (await Promise.all(databases.map(database => database.get(tables.offeredSet)))).find(
    set => set?.id === id,
  );
  if (!offered) throw new GloamError('aborted', "The node's validators have changed again. Read the notice once more.");
  for (const database of databases) await database.commit([put(tables.trustedSet, { ...offered, seenAt: now })]);
}
