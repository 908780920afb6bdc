// Has the node prove the committed tree root, and stores each proven point as the checkpoint to roll back to.
import { isTransient } from '@gloam/node';
import { backoff, logError } from '@gloam/protocol';
import { put, tables } from '@gloam/storage';
import { equalBytes } from '@noble/curves/utils.js';
import { proveAnchor } from '../anchor.ts';
import { type Group, reportToAll } from '../context.ts';
import { Mismatch, UntrustedHeader } from '../failure.ts';
import type { Progress } from '../progress.ts';
import type { RepeatingJob } from '../scheduler.ts';

/** A block with anyone's notes is proven within this many polls, without waiting for the next regular proof. */
const POLLS_BEFORE_PROOF = 3;

/** Proves the root now, then every `proofMs`, and sooner after a block with anyone's notes or nullifiers. */
export function proveRootJob(group: Group, { wallets, lastHeightWithNotes }: Progress): RepeatingJob {
  const { timing } = group;
  /** Undefined before the first proof, and after an attempt that the node left unproven. */
  let provenHeight: number | undefined;
  let unprovenInARow = 0;
  /** The time between two attempts. */
  let intervalMs = timing.pollMs / 10;
  let msUntilDue = 0;

  async function requestProof(height: number): ReturnType<typeof proveAnchor> {
    try {
      return await proveAnchor(group, height);
    } catch (error) {
      // The blocks since the last proof came from this node too, so they are rolled back.
      if (error instanceof UntrustedHeader) throw new Mismatch('proof', height, undefined, error);
      if (!isTransient(error)) throw error;
      if (!group.signal.aborted) logError('Could not fetch the proof of the tree root', error);
      return 'unproven';
    }
  }

  async function proveCommittedRoot(): Promise<void> {
    const points = wallets.flatMap(({ context: wallet, committed }) => (committed ? { ...committed, wallet } : []));
    const height = points[0]?.height;
    // The wallets' heights differ only until the first block that is new to all of them.
    const areLevel = points.length === wallets.length && points.every(point => point.height === height);
    if (height === undefined || !areLevel) return;
    if (points.every(({ wallet }) => wallet.reporter.facts.provenHeight === height)) {
      reportToAll(group, { rootCheck: 'proven' });
      return;
    }

    const proof = await requestProof(height);
    if (proof === 'false') throw new Mismatch('proof', height);
    if (proof === 'unproven') {
      reportToAll(group, { rootCheck: 'unproven' });
      provenHeight = undefined;
      unprovenInARow++;
      intervalMs = backoff({ first: timing.pollMs, longest: timing.proofMs }, unprovenInARow + 1);
      return;
    }

    const { anchor, headerHeight, headerTime } = proof;
    for (const { root, tree, wallet } of points) {
      if (!equalBytes(anchor, root)) throw new Mismatch('proof', height, wallet.viewingKey);
      await wallet.database.commit([put(tables.checkpoint, { height, tree, headerHeight, headerTime })]);
      wallet.reporter.set({ rootCheck: 'proven', provenHeight: height });
    }
    provenHeight = height;
    unprovenInARow = 0;
    intervalMs = timing.proofMs;
  }

  return async () => {
    const hasUnprovenNotes = provenHeight !== undefined && lastHeightWithNotes() > provenHeight;
    if (msUntilDue <= 0 || hasUnprovenNotes) {
      await proveCommittedRoot();
      msUntilDue = intervalMs;
    }
    // The interval is waited out in steps, to look for new blocks with notes after each.
    const waitMs = Math.min(msUntilDue, POLLS_BEFORE_PROOF * timing.pollMs);
    msUntilDue -= waitMs;
    return waitMs;
  };
}
