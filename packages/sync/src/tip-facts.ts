import type { Tip, TipHealth } from '@gloam/node';
import type { Reporter } from './reporter.ts';

/** What the sync status reports about the node's latest block. */
export function factsOfTip(tip: Tip, { freshness, clockErrorMs }: TipHealth): Partial<Reporter['facts']> {
  const staleness = {
    'catching-up': 'The node is still catching up with the chain, so balances may be out of date.',
    stopped: `The node has no block after ${tip.height}, which is old. It is behind, or the chain has halted.`,
  }[freshness as string];
  return {
    staleness,
    isUnsure: freshness === 'unsure',
    // Rounded to the minute, so that the status does not change with every block.
    clockErrorMs: clockErrorMs && Math.round(clockErrorMs / 60_000) * 60_000,
  };
}
