import type { Result } from './history.ts';
import type { Runner } from './simulator.ts';

export interface Search {
  seed: number;
  /** The number of the first history. Each seed's are numbered from 1. */
  from: number;
  histories: number;
  /** Whether to go on after a failure. */
  keepGoing?: boolean;
  onResult?: (result: Result, number: number) => void;
}

export interface Findings {
  histories: number;
  steps: number;
  cpuSeconds: number;
  reached: Record<string, number>;
  /** By their numbers, lowest first. */
  failures: { number: number; result: Result }[];
}

/** Runs a seed's histories. Each depends only on the seed and its number, so the count of runners changes none. */
export async function search(
  runners: Runner[],
  { seed, from, histories, keepGoing, onResult }: Search,
): Promise<Findings> {
  const findings: Findings = { histories: 0, steps: 0, cpuSeconds: 0, reached: {}, failures: [] };
  let next = from;

  async function work(run: Runner): Promise<void> {
    while (next < from + histories && (keepGoing || findings.failures.length === 0)) {
      const number = next++;
      const result = await run({ name: `${seed}/${number}` });
      findings.histories++;
      findings.cpuSeconds += result.cpuSeconds;
      findings.steps += result.history.steps.length;
      for (const [event, count] of Object.entries(result.reached)) {
        findings.reached[event] = (findings.reached[event] ?? 0) + count;
      }
      if (result.failure) findings.failures.push({ number, result });
      onResult?.(result, number);
    }
  }

  await Promise.all(runners.map(work));
  findings.failures.sort((one, other) => one.number - other.number);
  return findings;
}
