// Polls the node's height. That is the only way to tell a quiet chain from a block stream that has silently died.
import type { Tip } from '@gloam/node';
import { fetchTip } from '../anchor.ts';
import type { Group } from '../context.ts';
import { nodeBehindWallet, unreachable } from '../failure.ts';
import type { Progress } from '../progress.ts';
import type { Reporter } from '../reporter.ts';
import type { Job } from '../scheduler.ts';
import { factsOfTip } from '../tip-facts.ts';

/** A poll may see a block or two that the stream is about to deliver. */
const IN_FLIGHT_BLOCKS = 2;
/** While blocks arrive normally, only one poll in this many sends a request. */
const POLLS_PER_REQUEST = 6;
/** The average block time is measured over this many replies. */
const BLOCK_TIME_SAMPLES = 20;
/** One URL may be served by several nodes, whose heights differ by up to this many blocks. */
const MAX_NODE_LAG = 4;

function averageBlockTime(first: Tip, last: Tip): Pick<Reporter['facts'], 'blockSeconds'> {
  // Block 1 has the time of the genesis file, which may be long before the chain started.
  if (first.height <= 1 || last.height <= first.height + IN_FLIGHT_BLOCKS) return {};
  const seconds = (last.time - first.time) / 1000 / (last.height - first.height);
  return { blockSeconds: Number(seconds.toPrecision(2)) };
}

/** Run it once every `pollMs`. It fails if the node falls behind the wallet, or has blocks that it does not send. */
export function pollTipJob(group: Group, progress: Progress, firstTip: Tip): Job {
  const { wallets, timing } = group;
  let previous = { tip: firstTip.height, scanned: progress.scanned() };
  let keptUpAt = performance.now();
  let tips = [firstTip];
  let polls = 0;
  let scannedOnePollAgo = -1;
  let scannedTwoPollsAgo = -1;

  async function checkTip(scannedBefore: number): Promise<void> {
    const tip = await fetchTip(group);
    tips = [...tips, tip].slice(-BLOCK_TIME_SAMPLES);
    if (tip.height < scannedBefore - MAX_NODE_LAG) throw nodeBehindWallet(tip.height, scannedBefore);
    const now = performance.now();
    const scanned = progress.scanned();

    if (scanned >= previous.tip || scanned > previous.scanned) keptUpAt = now;
    if (now - keptUpAt > timing.stallMs) throw unreachable('The node stopped sending.');

    // A block that is still in flight does not make the wallet count as behind until the next request.
    const expectedHeight = tip.height > scanned + IN_FLIGHT_BLOCKS ? tip.height : previous.tip;
    const facts = { ...factsOfTip(tip, group.judgeTip(tip)), ...averageBlockTime(tips[0]!, tip) };
    for (const { reporter } of wallets) reporter.set({ tip: Math.max(expectedHeight, reporter.facts.tip!), ...facts });
    previous = { tip: tip.height, scanned };
  }

  return async () => {
    const { staleness, isUnsure, tip = 0 } = wallets[0]!.reporter.facts;
    const scanned = progress.scanned();
    // Blocks arrive about once a poll, so a single poll without one is no sign of trouble.
    const areBlocksArriving = scanned > scannedTwoPollsAgo && scanned >= tip && !staleness && !isUnsure;
    scannedTwoPollsAgo = scannedOnePollAgo;
    scannedOnePollAgo = scanned;
    if (areBlocksArriving) keptUpAt = performance.now();
    if (!areBlocksArriving || polls % POLLS_PER_REQUEST === 0) await checkTip(scanned);
    polls++;
  };
}
