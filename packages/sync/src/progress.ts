// Applies scanned blocks to every wallet of a session, and stores the results one commit at a time.
import type { Tip } from '@gloam/node';
import { deferred } from '@gloam/protocol';
import { Mutex } from 'async-mutex';
import type { Group } from './context.ts';
import { hasNotesOrNullifiers } from './history.ts';
import { applyTo, commitAll, openSessionWallet, type SessionWallet } from './session-wallet.ts';
import { type AssetNames, openAssetNames } from './names.ts';
import type { ScannedSegment } from './scan.ts';
import { createTimeFetcher } from './times.ts';
import { factsOfTip } from './tip-facts.ts';

/** The wallets of one session, moved on together. */
export interface Progress {
  wallets: SessionWallet[];
  names: AssetNames;
  scanned: () => number;
  /** The last height with anyone's notes or nullifiers. */
  lastHeightWithNotes: () => number;
  /** Gives, for each member, the heights that touched it. */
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
  /** An empty block changes the root in only one way, so it is left to the next proof. */
  let isUnchecked = true;
  let held: Promise<unknown> | undefined;

  /** At once, so that no later commit takes a block that is half applied, or a height without its writes. */
  function failNow(error: unknown): never {
    fail(error);
    throw error;
  }

  async function commit(): Promise<void> {
    while (held) await held;
    const checksRoots = isUnchecked;
    isUnchecked = wallets.some(({ state }) => state.height < 0 || state.lacksGenesis);
    names.stage();
    return commitAll(group, wallets, checksRoots).catch(failNow);
  }

  return {
    wallets,
    names,
    scanned: () => Math.min(...wallets.map(({ state }) => state.height)),
    lastHeightWithNotes: () => lastHeightWithNotes,
    commit: () => deferred(commits.runExclusive(commit)),
    holdUntil: work => (held = work.finally(() => (held = undefined))),
    apply(segment) {
      group.signal.throwIfAborted();
      isUnchecked ||= segment.blocks.some(
        block => hasNotesOrNullifiers(block) || block.height === 0 || block.epochRoot,
      );
      lastHeightWithNotes = segment.blocks.findLast(hasNotesOrNullifiers)?.height ?? lastHeightWithNotes;
      try {
        return wallets.map((wallet, at) => applyTo(wallet, segment, segment.matches[at]!));
      } catch (error) {
        return failNow(error);
      }
    },
  };
}
