// What a benchmark case is, and what it is given.
//
// `<name>.case.ts` runs under Node and default-exports a `Case`. `<name>.page.ts` is bundled by Vite for the browser,
// with any workers that it starts, and the case calls its exports. Both are found by their names.
import type { JsonValue } from '@bufbuild/protobuf';

export interface Case {
  /** The keys of the report that it fills. */
  readonly keys: readonly string[];
  /** Keys too slow to measure every time. They run only when `--only` names them. */
  readonly optionalKeys?: readonly string[];
  /** The keys that `--browser` applies to. */
  readonly portableKeys?: readonly string[];
  run(harness: Harness): Promise<Record<string, JsonValue | Timing>>;
}

/** Median milliseconds. */
export type Timing = { ours: number; peer: number };

export interface Harness {
  /** How many measurements to take the median of. */
  readonly runs: number;
  readonly browser: 'chromium' | 'integer' | 'firefox';
  readonly wants: (key: string) => boolean;
  /** Writes a line to stderr, so that stdout holds only the report. */
  readonly log: (line: string) => void;
  /** Opens the case's page in a new browser with an empty profile on disk, and closes it afterwards. */
  readonly withPage: <T>(use: (page: BenchPage) => Promise<T>) => Promise<T>;
  /** Takes `runs` measurements of each side in turn. Each function gives the milliseconds that it measured. */
  readonly compare: (key: string, sides: Record<keyof Timing, () => Promise<number>>) => Promise<Timing>;
}

/** A cross-origin-isolated page on loopback. Another server that it fetches from must allow it by CORS. */
export interface BenchPage {
  /** Calls an export of `<name>.page.ts`. Arguments and the result may hold JSON, bigints and typed arrays. */
  readonly call: <Result>(name: string, ...args: unknown[]) => Promise<Result>;
  /** The most memory that the page's process, workers included, has held so far. Undefined except on Linux. */
  readonly peakMegabytes: () => Promise<number | undefined>;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}
