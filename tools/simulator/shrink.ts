import type { Result } from './history.ts';
import type { Runner } from './simulator.ts';

/**
 * Takes steps out of a failed history for as long as it breaks the same rule, until no one step can go. This is delta
 * debugging: long runs of steps are tried first, since each try runs a whole history.
 */
export async function shrink(run: Runner, failed: Result): Promise<Result> {
  let best = failed;

  async function keepIfFailing(change: Partial<Result['history']>): Promise<boolean> {
    const result = await run({ history: { ...best.history, ...change } });
    const isFailing = result.failure?.rule === failed.failure?.rule;
    if (isFailing) best = result;
    return isFailing;
  }

  async function dropRuns(size: number): Promise<boolean> {
    const before = best;
    for (let end = best.history.steps.length; end > 0; end = Math.min(end - size, best.history.steps.length)) {
      const start = Math.max(0, end - size);
      await keepIfFailing({ steps: best.history.steps.toSpliced(start, end - start) });
    }
    return best !== before;
  }

  if (best.history.signer !== 'phrase') await keepIfFailing({ signer: 'phrase' });
  for (let size = best.history.steps.length >> 2; size > 1; size >>= 1) await dropRuns(size);
  while (await dropRuns(1));
  return best;
}
