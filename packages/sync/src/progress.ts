// Applies scanned blocks to every wallet of a session, and stores the results one commit at a time.
import type { Tip } from '@gloam/node';
import { markHandled } from '@gloam/protocol';
import { Mutex } from 'async-mutex';
import type { Group } from './context.ts';
import { hasNotesOrNullifiers } from './history.ts';
import { applyTo, commitAll, openSessionWallet, type SessionWallet } from './session-wallet.ts';
import { type AssetNames, openAssetNames } from './names.ts';
import type { ScannedSegment } from './scan.ts';
import { createTimeFetcher } from './times.ts';
import { factsOfTip } from './tip-facts.ts';

/** The wallets of one session, which advance through the chain together. */
export interface Progress {
  wallets: SessionWallet[];
  names: AssetNames;
  scanned: () => number;
  /** The last height with anyone's notes or nullifiers. */
  lastHeightWithNotes: () => number;
  /** Returns, for each wallet, the heights at which it received or spent something. */
  apply(segment: ScannedSegment): number[][];
  commit: () => Promise<void>;
  /** No commit begins until this work has ended. */
  holdUntil(work: Promise<unknown>): Promise<unknown>;
}

export async function openProgress(group: Group, tip: Tip, fail: (error: unknown) => void): Promise<Progress> {
  const facts = factsOfTip(tip, group.judgeTip(tip));
  const fetchTime = createTimeFetcher(group);
  const wallets = await Promise.all(
    group.wallets.map(wallet => openSessionWallet({ ...group, ...wallet }, facts, fetchTime)),
  );
  const names = await openAssetNames(
    group,
    wallets.map(({ state }) => state),
  );
  const commits = new Mutex();
  let lastHeightWithNotes = 0;
  /**
   * Whether the next commit must check the root. An empty block can change the root in only one way, so checking it is
   * left to the next proof.
   */
  let needsRootCheck = true;
  let held: Promise<unknown> | undefined;

  /**
   * Ends the session synchronously, so that no later commit stores a half-applied block, or a height without its
   * writes.
   */
  function failNow(error: unknown): never {
    fail(error);
    throw error;
  }

  async function commit(): Promise<void> {
    while (held) await held;
    const checksRoots = needsRootCheck;
    needsRootCheck = wallets.some(({ state }) => state.height < 0 || state.lacksGenesis);
    names.stage();
    return commitAll(group, wallets, checksRoots).catch(failNow);
  }

  return {
    wallets,
    names,
    scanned: () => Math.min(...wallets.map(({ state }) => state.height)),
    lastHeightWithNotes: () => lastHeightWithNotes,
    commit: () => markHandled(commits.runExclusive(commit)),
    holdUntil(work) {
      held = work.finally(() => {
        held = undefined;
      });
      return held;
    },
    apply(segment) {
      group.signal.throwIfAborted();
      if (segment.blocks.some(block => hasNotesOrNullifiers(block) || block.height === 0 || block.epochRoot)) {
        needsRootCheck = true;
      }
      lastHeightWithNotes = segment.blocks.findLast(hasNotesOrNullifiers)?.height ?? lastHeightWithNotes;
      try {
        return wallets.map((wallet, at) => applyTo(wallet, segment, segment.matches[at]!));
      } catch (error) {
        return failNow(error);
      }
    },
  };
}
