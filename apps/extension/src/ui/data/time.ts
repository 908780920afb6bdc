import { count, duration } from '../format.ts';
import { useUnlocked } from '../wallet-state.ts';

/** Mainnet's target, until sync has seen the chain's pace. */
const USUAL_BLOCK_SECONDS = 5;

/** Says how long a number of blocks takes, at the chain's recent pace. */
export function useDurationOf(): (blocks: number | bigint) => string {
  const seconds = useUnlocked().sync?.blockSeconds ?? USUAL_BLOCK_SECONDS;
  return blocks => `about ${duration(Number(blocks) * seconds)}`;
}

export function useTimeUntil(): (height: bigint) => string {
  const [{ sync }, durationOf] = [useUnlocked(), useDurationOf()];
  return height =>
    `${durationOf(Math.max(1, Number(height) - (sync?.tip ?? sync?.height ?? 0)))} (block ${count(height)})`;
}
