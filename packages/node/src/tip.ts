// A node's last block, and whether that is the chain's. This computer's clock may be wrong, so it never decides alone.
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

/** `unsure`: the block is old by this computer's clock, and only the next one can show which of the two is wrong. */
export type Freshness = 'fresh' | 'unsure' | 'catching-up' | 'stopped';

export interface TipHealth {
  freshness: Freshness;
  /** How far this computer's clock is ahead of the chain's, or behind it if negative, when that is by minutes. */
  clockErrorMs?: number;
}

/** A block's time is that of the votes on the one before, so a right clock is always some seconds ahead of it. */
const CLOCK_TOLERANCE_MS = 180_000;
/** Several blocks on any chain. */
const UNSURE_MS = 15_000;

/** Gives a function that judges each tip of one node in the light of those before. `now` is this computer's clock. */
export function createTipJudge(now: () => number, staleMs = STALE_MS): (tip: Tip) => TipHealth {
  let last: { height: number; at: number; hasGrown: boolean } | undefined;

  function freshnessOf({ time, nodeTime, catchingUp }: Tip, quietMs: number, hasGrown: boolean): Freshness {
    const isOldAt = (clock: number): boolean => clock - time >= staleMs;
    if (catchingUp) return 'catching-up';
    if (quietMs >= staleMs) return 'stopped';
    // Old by both clocks, a block is old even if more arrive: the node is replaying the past.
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
