import type { Result } from './history.ts';
import type { Runner } from './simulator.ts';

export interface SearchOptions {
  seed: number;
  /** The number of the first history to run. A seed's histories are numbered from 1. */
  from: number;
  histories: number;
  /** Whether to go on after a failure. */
  keepGoing?: boolean;
  onResult?: (result: Result, number: number) => void;
}

export interface SearchReport {
  histories: number;
  steps: number;
  cpuSeconds: number;
  reached: Record<string, number>;
  /** Sorted by history number, lowest first. */
  failures: { number: number; result: Result }[];
}

/** Runs a seed's histories. Each depends only on the seed and its number, and not on how many runners there are. */
export async function search(
  runners: Runner[],
  { seed, from, histories, keepGoing, onResult }: SearchOptions,
): Promise<SearchReport> {
  const report: SearchReport = { histories: 0, steps: 0, cpuSeconds: 0, reached: {}, failures: [] };
  let next = from;

  async function work(run: Runner): Promise<void> {
    while (next < from + histories && (keepGoing || report.failures.length === 0)) {
      const number = next++;
      const result = await run({ name: `${seed}/${number}` });
      report.histories++;
      report.cpuSeconds += result.cpuSeconds;
      report.steps += result.history.steps.length;
      for (const [event, count] of Object.entries(result.reached)) {
        report.reached[event] = (report.reached[event] ?? 0) + count;
      }
      if (result.failure) report.failures.push({ number, result });
      onResult?.(result, number);
    }
  }

  await Promise.all(runners.map(work));
  report.failures.sort((one, other) => one.number - other.number);
  return report;
}
