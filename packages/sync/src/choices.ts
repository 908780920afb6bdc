// Stores the user's decisions about sync. Sync must be stopped during the write, and reads them when it restarts.
import { GloamError } from '@gloam/protocol';
import { put, tables, type WalletDatabase } from '@gloam/storage';

/** `own` tells the node which blocks are the wallet's. It applies only to the blocks scanned so far. */
export async function chooseHistory(database: WalletDatabase, choice: 'all' | 'own'): Promise<void> {
  const [plan = { waitsUpTo: 0 }, height = 0n] = await Promise.all([
    database.get(tables.historyPlan),
    database.get(tables.height),
  ]);
  await database.commit([
    put(tables.historyPlan, choice === 'all' ? { ...plan, wantsAll: true } : { ...plan, ownUpTo: Number(height) }),
  ]);
}

/** Makes every wallet trust the validator set that the sync status offered as `id`. */
export async function acceptValidators(databases: WalletDatabase[], id: string, now: number): Promise<void> {
  const sets = await Promise.all(databases.map(database => database.get(tables.offeredSet)));
  const offered = sets.find(set => set?.id === id);
  if (!offered) throw new GloamError('aborted', "The node's validators have changed again. Read the notice once more.");
  for (const database of databases) await database.commit([put(tables.trustedSet, { ...offered, seenAt: now })]);
}
