import type { Result } from './history.ts';
import type { Runner } from './simulator.ts';

/**
 * Removes steps from a failed history while it still breaks the same rule, until no single step can be removed. This is
 * delta debugging: long ranges of steps are tried first, since each attempt runs a whole history.
 */
export async function shrink(run: Runner, failed: Result): Promise<Result> {
  let best = failed;

  async function keepIfFailing(change: Partial<Result['history']>): Promise<boolean> {
    const result = await run({ history: { ...best.history, ...change } });
    const isFailing = result.failure?.rule === failed.failure?.rule;
    if (isFailing) best = result;
    return isFailing;
  }

  async function dropRanges(size: number): Promise<boolean> {
    const before = best;
    for (let end = best.history.steps.length; end > 0; end = Math.min(end - size, best.history.steps.length)) {
      const start = Math.max(0, end - size);
      await keepIfFailing({ steps: best.history.steps.toSpliced(start, end - start) });
    }
    return best !== before;
  }

  if (best.history.signer !== 'phrase') await keepIfFailing({ signer: 'phrase' });
  for (let size = Math.floor(best.history.steps.length / 4); size > 1; size = Math.floor(size / 2)) {
    await dropRanges(size);
  }
  let hasShrunk = true;
  while (hasShrunk) hasShrunk = await dropRanges(1);
  return best;
}
