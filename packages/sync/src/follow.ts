// What a session does once it is connected: catch up with the node, and then follow it. What it asks of the node, and in
// which order, depends on heights and on what anyone can see in the blocks.
import type { Tip } from '@gloam/node/tip';
import { createDoorbell, deferred, sleep } from '@gloam/protocol/waiting';
import { Mutex } from 'async-mutex';
import type { Group } from './context.ts';
import { createHistoryFetcher } from './fetch-history.ts';
import { isBusy } from './history.ts';
import { applyTo, commitAll, joinSession, type Member, startEmpty } from './member.ts';
import { type Names, openNames } from './names.ts';
import { refreshParameters } from './parameters.ts';
import { type Scanner, scanOnward, scanRange, type ScannedSegment } from './scan.ts';
import { followStake } from './stake.ts';
import { shareTimes } from './times.ts';
import { factsOf, watchProofs, watchTip } from './watch.ts';

/** The transactions of so few blocks soon tell of every new name, which spares the node's whole list. */
const SOON_FETCHED = 200;

/** The wallets of one session, moved on together. */
interface Progress {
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

async function begin(group: Group, tip: Tip, fail: (error: unknown) => void): Promise<Progress> {
  const [facts, askTime] = [factsOf(tip, group.judgeTip(tip)), shareTimes(group)];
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

/** It commits at the ends of epochs, where the root is cheapest. Gives the number of blocks with notes or nullifiers. */
async function catchUp(group: Group, progress: Progress, last: number, scanners: Scanner[]): Promise<number> {
  let [committed, busy] = [{ height: progress.scanned(), done: Promise.resolve() }, 0];
  try {
    for await (const segment of last > 0 ? scanRange(group, progress.scanned() + 1, last, scanners) : []) {
      progress.apply(segment);
      busy += segment.blocks.filter(isBusy).length;
      if (!segment.blocks.at(-1)?.epochRoot || segment.last - committed.height < group.timing.commitBlocks) continue;
      await committed.done;
      committed = { height: segment.last, done: progress.commit() };
      // So that it takes this very height, however soon the next segment is ready.
      await sleep(0);
    }
    for (const { history } of progress.members) history.plan();
  } finally {
    // What came right before a stream broke is kept.
    await progress.commit();
  }
  return busy;
}

export async function catchUpAndFollow(group: Group, tip: Tip, fail: (error: unknown) => void): Promise<void> {
  const { timing, signal } = group;
  const progress = await begin(group, tip, fail);
  const { members, names, scanned, commit } = progress;
  for (const member of members) await startEmpty(member);
  const scanners = members.map(({ context, birthday, state }) => ({
    ...context,
    from: Math.max(birthday, state.height + 1),
  }));
  // The tip itself is left to the stream that follows the chain, so that "synced" waits until that stream works.
  const busy = await catchUp(group, progress, tip.height - 1, scanners);

  // Balances are stored. Names come next, since balances show them, then transactions, and then their times.
  const fetcher = createHistoryFetcher(
    group,
    members.map(({ history }) => history),
    names,
  );
  const updateStake = await followStake(
    group,
    members.map(({ state }) => state),
    commit,
  );
  let denominations: ReadonlySet<string> = new Set();
  async function fillIn(caughtUpTo: number): Promise<void> {
    await names.list(busy > SOON_FETCHED);
    updateStake((denominations = new Set(names.all())));
    await commit();
    const isLong = members.some(({ history }) => history.wanted().length > timing.fewBlocks);
    const fetched = deferred(fetcher.start().then(() => (updateStake((denominations = names.all())), commit())));
    if (!isLong) await fetched;
    await Promise.all(members.map(({ times, birthday }) => times.cover(birthday, caughtUpTo)));
    await commit();
  }
  // After a short absence that takes a moment, and "synced" may as well include it. After a restore it may take hours.
  const filled = fillIn(scanned()).catch(fail);
  if (busy <= SOON_FETCHED) await Promise.race([filled, sleep(timing.pollMs, signal)]);

  const moved = createDoorbell();
  async function untilScanned(height: number): Promise<number> {
    if (scanned() < height) await Promise.race([moved.next(), sleep(timing.pollMs, signal)]);
    return scanned();
  }
  async function poll(): Promise<void> {
    updateStake(denominations);
    for (const each of [names, fetcher, ...members.map(({ times }) => times)]) each.retry();
    await commit();
  }
  watchProofs({ ...group, untilScanned }, members, progress.lastBusy).catch(fail);
  watchTip(group, tip, scanned, poll).catch(fail);

  let previous = scanned();
  for await (const segment of scanOnward(group, scanned() + 1, scanners)) {
    const [touched, heights] = [progress.apply(segment), segment.blocks.filter(isBusy).map(({ height }) => height)];
    for (const height of heights) {
      const timed = members.map(({ times }, at) => times.sampleNow(height, previous, touched[at]!.includes(height)));
      Promise.all(timed).then(commit).catch(fail);
      previous = height;
    }
    // A new block is stored with its transactions, whatever else asks for a commit meanwhile.
    await progress.holdUntil(
      Promise.all([
        fetcher.fetchNow(heights),
        segment.blocks.some(block => block.changesParameters) && refreshParameters(group),
      ]),
    );
    await commit();

    moved.ring();
    updateStake(denominations);
  }
}
