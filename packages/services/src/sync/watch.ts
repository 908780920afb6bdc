// The checks that run beside sync once it has caught up.
import { put } from '@gloam/storage/table';
import * as tables from '@gloam/storage/tables';
import { equalBytes } from '@noble/curves/utils.js';
import { fetchTip, proveAnchor, type Tip } from './anchor.ts';
import { type Context, sleep } from './context.ts';
import { Mismatch, SyncFailure, unreachable } from './failure.ts';
import type { Snapshot } from './ledger.ts';
import { refreshParameters } from './parameters.ts';

/** A poll may see a block or two that the stream is about to bring. */
const IN_FLIGHT_BLOCKS = 2;

/** Behind one URL there may be nodes this many blocks apart. */
const NODES_APART = 4;

export const behindWallet = (tip: number, height: number): string =>
  `The node is at block ${tip}, behind this wallet's ${height}.`;

/** Why this tip is not the chain's, if it is not. `isGrowing` outweighs the block's time, as our clock may be wrong. */
export function stalenessOf(tip: Tip, timing: Context['timing'], isGrowing = false): string | undefined {
  if (tip.catchingUp) return 'The node is still catching up with the chain, so balances may be out of date.';
  if (isGrowing || Date.now() - tip.time < timing.staleMs) return undefined;
  return `The node has no block after ${tip.height}, which is old. It is behind, or the chain has halted.`;
}

/** Polls the node's height, which tells a quiet chain from a stream that has died without a word. */
export async function watchTip(
  context: Context,
  first: Tip,
  scannedHeight: () => number,
  onPoll: () => Promise<void>,
): Promise<never> {
  const { reporter, timing, signal } = context;
  let previous = { tip: first.height, scanned: scannedHeight() };
  let [grewAt, keptUpAt, refreshedAt] = [-Infinity, performance.now(), performance.now()];
  for (;;) {
    await sleep(timing.pollMs, signal);
    const known = scannedHeight();
    const tip = await fetchTip(context);
    if (tip.height < known - NODES_APART) throw new SyncFailure('node_stale', behindWallet(tip.height, known));
    const [now, scanned] = [performance.now(), scannedHeight()];
    if (tip.height > previous.tip) grewAt = now;
    if (scanned >= previous.tip || scanned > previous.scanned) keptUpAt = now;
    if (now - keptUpAt > timing.stallMs) throw unreachable('The node stopped sending.');

    const owed = tip.height > scanned + IN_FLIGHT_BLOCKS ? tip.height : previous.tip;
    const staleness = stalenessOf(tip, timing, now - grewAt < timing.staleMs);
    reporter.set({ tip: Math.max(owed, reporter.facts.tip!), staleness });
    previous = { tip: tip.height, scanned };

    if (now - refreshedAt >= timing.proofMs) {
      refreshedAt = now;
      await refreshParameters(context);
    }
    await onPoll();
  }
}

/** Has the committed root proven now and then, and stores each proven point as the one to go back to. */
export async function watchProofs(context: Context, committed: () => Snapshot | undefined): Promise<never> {
  const { database, reporter, timing, signal } = context;
  for (let wait = timing.pollMs; ; await sleep(wait, signal)) {
    const snapshot = committed();
    if (!snapshot) continue;
    const { height, root, tree } = snapshot;
    if (height === reporter.facts.provenHeight) {
      reporter.set({ rootCheck: 'proven' });
      continue;
    }

    const proof = await proveAnchor(context, height);
    if (proof === 'unproven') {
      reporter.set({ rootCheck: 'unproven' });
      wait = Math.min(2 * wait, timing.proofMs);
      continue;
    }
    if (proof === 'false' || !equalBytes(proof.anchor, root)) throw new Mismatch('proof', height);
    const { headerHeight, headerTime } = proof;
    await database.commit([put(tables.checkpoint, { height, tree, headerHeight, headerTime })]);
    reporter.set({ rootCheck: 'proven', provenHeight: height });
    wait = timing.proofMs;
  }
}
