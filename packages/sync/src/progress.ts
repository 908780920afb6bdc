// Applies scanned blocks to every wallet of a session, and stores the results one commit at a time.
import type { Tip } from '@gloam/node';
import { deferred } from '@gloam/protocol';
import { Mutex } from 'async-mutex';
import type { Group } from './context.ts';
import { isBusy } from './history.ts';
import { applyTo, commitAll, joinSession, type Member } from './member.ts';
import { type Names, openNames } from './names.ts';
import type { ScannedSegment } from './scan.ts';
import { shareTimes } from './times.ts';
import { factsOfTip } from './tip-facts.ts';

/** The wallets of one session, moved on together. */
export interface Progress {
  members: Member[];
  names: Names;
  scanned: () => number;
  /** The last height with anyone's notes or nullifiers. */
  lastBusy: () => number;
  /** Gives, for each member, the heights that touched it. */
  apply(segment: ScannedSegment): number[][];
  commit: () => Promise<void>;
  /** No commit begins until this work has ended. */
  holdUntil(work: Promise<unknown>): Promise<unknown>;
}

export async function openProgress(group: Group, tip: Tip, fail: (error: unknown) => void): Promise<Progress> {
  const facts = factsOfTip(tip, group.judgeTip(tip));
  const askTime = shareTimes(group);
  const members = await Promise.all(group.wallets.map(wallet => joinSession({ ...group, ...wallet }, facts, askTime)));
  const names = await openNames(
    group,
    members.map(({ state }) => state),
  );
  const commits = new Mutex();
  let lastBusy = 0;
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
    isUnchecked = members.some(({ state }) => state.height < 0 || state.lacksGenesis);
    names.stage();
    return commitAll(group, members, checksRoots).catch(failNow);
  }

  return {
    members,
    names,
    scanned: () => Math.min(...members.map(({ state }) => state.height)),
    lastBusy: () => lastBusy,
    commit: () => deferred(commits.runExclusive(commit)),
    holdUntil: work => (held = work.finally(() => (held = undefined))),
    apply(segment) {
      group.signal.throwIfAborted();
      isUnchecked ||= segment.blocks.some(block => isBusy(block) || block.height === 0 || block.epochRoot);
      lastBusy = segment.blocks.findLast(isBusy)?.height ?? lastBusy;
      try {
        return members.map((member, at) => applyTo(member, segment, segment.matches[at]!));
      } catch (error) {
        return failNow(error);
      }
    },
  };
}
