// Fetches a node's latest block, and judges whether it is stale. The local clock may be wrong, so it never decides
// alone.
import type { CallOptions } from '@connectrpc/connect';
import type { NodeClient } from './client.ts';
import { malformed } from './errors.ts';

/** Times are in milliseconds since 1970. */
export interface Tip {
  height: number;
  /** The block's time. */
  time: number;
  catchingUp: boolean;
  /** The time by the node's own clock, if its reply had one. */
  nodeTime?: number;
}

/** How long a chain may make no block before its node counts as stale. */
export const STALE_MS = 120_000;

export async function fetchTip(node: NodeClient, options: CallOptions): Promise<Tip> {
  let nodeTime: number | undefined;
  const onHeader = (headers: Headers): void => {
    nodeTime = Date.parse(headers.get('date') ?? '') || undefined;
  };
  const { syncInfo } = await node.tendermint.getStatus({}, { ...options, onHeader });
  if (!syncInfo) throw malformed('a status with no height');
  const { latestBlockHeight, latestBlockTime, catchingUp } = syncInfo;
  return { height: Number(latestBlockHeight), time: latestBlockTime?.toDate().getTime() ?? 0, catchingUp, nodeTime };
}

/**
 * `unsure`: the block is old by this computer's clock, and only a new block can show that it is the clock that is
 * wrong.
 */
export type Freshness = 'fresh' | 'unsure' | 'catching-up' | 'stopped';

export interface TipHealth {
  freshness: Freshness;
  /** How far this computer's clock is ahead of the chain's, or behind it if negative. Set only if it is minutes out. */
  clockErrorMs?: number;
}

/** A block's time is that of the votes on the one before, so a right clock is always some seconds ahead of it. */
const CLOCK_TOLERANCE_MS = 180_000;
/** How long a tip stays `unsure`. Any chain makes several blocks in this time. */
const UNSURE_MS = 15_000;

/** Returns a function that judges each tip of one node, given its earlier tips. `now` is this computer's clock. */
export function createTipJudge(now: () => number, staleMs = STALE_MS): (tip: Tip) => TipHealth {
  let last: { height: number; at: number; hasGrown: boolean } | undefined;

  function freshnessOf({ time, nodeTime, catchingUp }: Tip, quietMs: number, hasGrown: boolean): Freshness {
    const isOldAt = (clock: number): boolean => clock - time >= staleMs;
    if (catchingUp) return 'catching-up';
    if (quietMs >= staleMs) return 'stopped';
    // A block that is old by both clocks is stale even if more keep arriving: the node is replaying past blocks.
    if (nodeTime !== undefined && isOldAt(nodeTime) && isOldAt(now())) return 'stopped';
    if (hasGrown || !isOldAt(nodeTime ?? now()) || !isOldAt(now())) return 'fresh';
    return quietMs < UNSURE_MS ? 'unsure' : 'stopped';
  }

  return tip => {
    const at = performance.now();
    if (!last || tip.height > last.height) last = { height: tip.height, at, hasGrown: last !== undefined };
    const freshness = freshnessOf(tip, at - last.at, last.hasGrown);
    const error = now() - tip.time;
    return { freshness, ...(freshness === 'fresh' && Math.abs(error) > CLOCK_TOLERANCE_MS && { clockErrorMs: error }) };
  };
}
