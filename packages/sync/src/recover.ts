// Rolls a wallet's database back to the last good point after a mismatch.
import { positionOf, rootOf, treeFromBytes } from '@gloam/protocol';
import { ONLY, put, remove, type Table, tables, type Write } from '@gloam/storage';
import { equalBytes } from '@noble/curves/utils.js';
import { anchorDiffers, fetchTip, proveAnchor } from './anchor.ts';
import type { Context } from './context.ts';
import type { Mismatch } from './failure.ts';
import { cutAbove } from './paged-list.ts';
import { putRecord, setSpentAt, spentAt } from './scan-state.ts';

/** Undoes, in one commit, all that came after the checkpoint. With none, it undoes everything. */
async function rollBack({ database, reporter }: Context, checkpoint?: tables.Checkpoint): Promise<void> {
  const height = BigInt(checkpoint?.height ?? -1);
  const end = checkpoint ? positionOf(treeFromBytes(checkpoint.tree)) : 0n;
  const removing = async <T>(table: Table<T>, isLater: (value: T) => boolean): Promise<Write[]> =>
    (await database.all(table)).filter(isLater).map(value => remove(table, table.id(value)));

  const records = [...(await database.all(tables.notes)), ...(await database.all(tables.swaps))];
  const spentSince = records.filter(record => record.position < end && spentAt(record) > height);
  for (const record of spentSince) setSpentAt(record, 0n);

  await database.commit([
    ...spentSince.map(putRecord),
    remove(tables.balances, ONLY),
    ...(await removing(tables.notes, note => note.position >= end)),
    ...(await removing(tables.swaps, swap => swap.position >= end)),
    ...(await removing(tables.transactions, transaction => transaction.height > height)),
    ...(await removing(tables.missingTransactions, missing => missing > height)),
    ...(await removing(tables.epochs, epoch => epoch.startHeight > height + 1n)),
    ...(await removing(tables.prices, price => price.height > height)),
    ...(await removing(tables.stake, stake => stake.height > height)),
    ...(await cutAbove(database, tables.backlog, Math.abs, Number(height))),
    // All time samples go. The last one left could be of the wallet's own block, and sampling on from it would show
    // that to the node.
    ...(await removing(tables.blockTimes, () => true)),
    ...(checkpoint
      ? [put(tables.height, height), put(tables.tree, checkpoint.tree)]
      : [
          remove(tables.height, ONLY),
          remove(tables.tree, ONLY),
          remove(tables.checkpoint, ONLY),
          remove(tables.historyPlan, ONLY),
          remove(tables.denominations, ONLY),
          // A new wallet's birthday is a height that a node gave, perhaps on the chain that is being abandoned here.
          put(tables.birthday, 0n),
        ]),
  ]);
  reporter.set({ height: checkpoint?.height, provenHeight: checkpoint?.height, rootCheck: 'pending' });
}

/** Whether the node proves a chain that does not contain the checkpoint. Only a proof can overturn a proven point. */
async function disproves(context: Context, checkpoint: tables.Checkpoint, { kind }: Mismatch): Promise<boolean> {
  const root = rootOf(treeFromBytes(checkpoint.tree));
  if (kind !== 'history' && !(await anchorDiffers(context, checkpoint.height, root))) return false;
  const height = kind === 'history' ? (await fetchTip(context)).height : checkpoint.height;
  const proof = await proveAnchor(context, height);
  return typeof proof === 'object' && (kind === 'history' || !equalBytes(proof.anchor, root));
}

/**
 * Leaves the database at the last good point: the last commit if the node's anchor agrees with it, or else the last
 * proven root, or else nothing at all.
 */
export async function recover(context: Context, mismatch: Mismatch): Promise<void> {
  const { database } = context;
  const [height, tree, checkpoint] = await Promise.all([
    database.get(tables.height),
    database.get(tables.tree),
    database.get(tables.checkpoint),
  ]);
  if (height === undefined || !tree) return;
  if (mismatch.kind === 'root' && !(await anchorDiffers(context, Number(height), rootOf(treeFromBytes(tree))))) return;
  if (!checkpoint) return rollBack(context);
  if (mismatch.kind !== 'history' && height > checkpoint.height) await rollBack(context, checkpoint);
  if (await disproves(context, checkpoint, mismatch)) await rollBack(context);
}
