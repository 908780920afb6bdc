import { count, duration } from '../format.ts';
import { useUnlocked } from '../wallet-state.ts';

/** Mainnet's target block time, used until sync has measured the chain's. */
const USUAL_BLOCK_SECONDS = 5;

/** Returns a function that describes how long a number of blocks takes, at the chain's recent pace. */
export function useDurationOf(): (blocks: number | bigint) => string {
  const seconds = useUnlocked().sync?.blockSeconds ?? USUAL_BLOCK_SECONDS;
  return blocks => `about ${duration(Number(blocks) * seconds)}`;
}

export function useBlocksIn(): (seconds: number) => number {
  const pace = useUnlocked().sync?.blockSeconds ?? USUAL_BLOCK_SECONDS;
  return seconds => Math.ceil(seconds / pace);
}

export function useTip(): number {
  const { sync } = useUnlocked();
  return Math.max(sync?.tip ?? 0, sync?.height ?? 0);
}

export function useTimeUntil(): (height: bigint) => string {
  const tip = useTip();
  const durationOf = useDurationOf();
  return height => `${durationOf(Math.max(1, Number(height) - tip))} (block ${count(height)})`;
}
