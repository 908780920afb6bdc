// The checks that run beside sync once it has caught up.
import { isPassing, type Tip, type TipHealth } from '@gloam/node';
import { backoff, sleep } from '@gloam/protocol';
import { put, tables } from '@gloam/storage';
import { equalBytes } from '@noble/curves/utils.js';
import { fetchTip, proveAnchor } from './anchor.ts';
import { type Group, reportToAll } from './context.ts';
import { Mismatch, SyncFailure, unreachable, Untrusted } from './failure.ts';
import type { Member } from './member.ts';
import { refreshParameters } from './parameters.ts';
import type { Reporter } from './reporter.ts';

/** A poll may see a block or two that the stream is about to bring. */
const IN_FLIGHT_BLOCKS = 2;

/** While blocks come, the node's height is asked for only at every so many polls. */
const POLLS_PER_QUESTION = 6;
/** A block with notes is proven after this many polls, without waiting for the next regular proof. */
const POLLS_BEFORE_PROOF = 3;
/** The chain's pace is taken over this many answers. */
const PACE_TIPS = 20;

/** Behind one URL there may be nodes this many blocks apart. */
const NODES_APART = 4;

export const behindWallet = (tip: number, height: number): string =>
  `The node is at block ${tip}, behind this wallet's ${height}.`;

/** What the status is to say of a tip. */
export function factsOf(tip: Tip, { freshness, clockErrorMs }: TipHealth): Partial<Reporter['facts']> {
  const staleness = {
    'catching-up': 'The node is still catching up with the chain, so balances may be out of date.',
    stopped: `The node has no block after ${tip.height}, which is old. It is behind, or the chain has halted.`,
  }[freshness as string];
  // To the minute, so that the status does not change with every block.
  return {
    staleness,
    isUnsure: freshness === 'unsure',
    clockErrorMs: clockErrorMs && Math.round(clockErrorMs / 60_000) * 60_000,
  };
}

const paceOver = (first: Tip, last: Tip): Pick<Reporter['facts'], 'blockSeconds'> =>
  // The first block has the time of the genesis file, which may be long before the chain started.
  first.height > 1 && last.height > first.height + IN_FLIGHT_BLOCKS
    ? { blockSeconds: Number(((last.time - first.time) / 1000 / (last.height - first.height)).toPrecision(2)) }
    : {};

/** Polls the node's height, which tells a quiet chain from a stream that has died without a word. */
export async function watchTip(
  context: Group,
  first: Tip,
  scannedHeight: () => number,
  onPoll: () => Promise<void>,
): Promise<never> {
  const { wallets, timing, signal } = context;
  let previous = { tip: first.height, scanned: scannedHeight() };
  let keptUpAt = performance.now();
  let refreshedAt = performance.now();
  let tips = [first];
  let recent = [-1, -1];

  async function ask(known: number): Promise<void> {
    const tip = await fetchTip(context);
    tips = [...tips, tip].slice(-PACE_TIPS);
    if (tip.height < known - NODES_APART) throw new SyncFailure('node_stale', behindWallet(tip.height, known));
    const now = performance.now();
    const scanned = scannedHeight();

    if (scanned >= previous.tip || scanned > previous.scanned) keptUpAt = now;
    if (now - keptUpAt > timing.stallMs) throw unreachable('The node stopped sending.');

    const owed = tip.height > scanned + IN_FLIGHT_BLOCKS ? tip.height : previous.tip;
    const facts = { ...factsOf(tip, context.judgeTip(tip)), ...paceOver(tips[0]!, tip) };
    for (const { reporter } of wallets) reporter.set({ tip: Math.max(owed, reporter.facts.tip!), ...facts });
    previous = { tip: tip.height, scanned };
  }

  for (let polls = 0; ; polls++) {
    await sleep(timing.pollMs, signal);
    const { staleness, isUnsure, tip = 0 } = wallets[0]!.reporter.facts;
    const known = scannedHeight();
    // Blocks come about once a poll, so one poll with none is no sign of trouble.
    const isFlowing = known > recent[0]! && known >= tip && !staleness && !isUnsure;
    recent = [recent[1]!, known];
    if (isFlowing) keptUpAt = performance.now();
    if (!isFlowing || polls % POLLS_PER_QUESTION === 0) await ask(known);

    if (performance.now() - refreshedAt >= timing.proofMs) {
      refreshedAt = performance.now();
      await refreshParameters(context);
    }
    await onPoll();
  }
}

/** Has the committed root proven now and then, and stores each proven point as the one to go back to. */
export async function watchProofs(context: Group, members: Member[], lastBusy: () => number): Promise<never> {
  const { timing, signal } = context;
  let proven: number | undefined;
  async function rest(ms: number): Promise<void> {
    const step = POLLS_BEFORE_PROOF * timing.pollMs;
    for (let left = ms; left > 0; left -= step) {
      await sleep(Math.min(left, step), signal);
      if (proven !== undefined && lastBusy() > proven) return;
    }
  }

  for (let wait = timing.pollMs / 10, refusals = 0; ; await rest(wait)) {
    const points = members.flatMap(({ context: wallet, committed }) => (committed ? { ...committed, wallet } : []));
    const height = points[0]?.height;
    // They differ only until the first block that is new to all of them.
    if (height === undefined || points.length < members.length || points.some(point => point.height !== height))
      continue;
    if (points.every(({ wallet }) => wallet.reporter.facts.provenHeight === height)) {
      reportToAll(context, { rootCheck: 'proven' });
      continue;
    }

    const proof = await proveAnchor(context, height).catch((error: unknown) => {
      // The blocks since the last proof came from this node too, so they are undone.
      if (error instanceof Untrusted) throw new Mismatch('proof', height, undefined, error);
      if (!isPassing(error)) throw error;
      return 'unproven' as const;
    });
    proven = proof === 'unproven' ? undefined : height;
    if (proof === 'unproven') {
      reportToAll(context, { rootCheck: 'unproven' });
      wait = backoff({ first: timing.pollMs, longest: timing.proofMs }, ++refusals + 1);
      continue;
    }
    if (proof === 'false') throw new Mismatch('proof', height);
    const { anchor, headerHeight, headerTime } = proof;
    for (const { root, tree, wallet } of points) {
      if (!equalBytes(anchor, root)) throw new Mismatch('proof', height, wallet.viewingKey);
      await wallet.database.commit([put(tables.checkpoint, { height, tree, headerHeight, headerTime })]);
      wallet.reporter.set({ rootCheck: 'proven', provenHeight: height });
    }
    wait = timing.proofMs;
    refusals = 0;
  }
}
