// The messages between the command and its worker processes. A history is one test scenario: a setup and a list of
// steps.
import * as v from 'valibot';

/** The steps are those of test-support/steps.ts. */
export const History = v.object({
  signer: v.picklist(['phrase', 'ledger', 'offline', 'threshold']),
  /** The number of notes that the wallet's UM is split into at the start. */
  notes: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(100)),
  steps: v.array(v.looseObject({ do: v.string() })),
});
export type History = v.InferOutput<typeof History>;

/** A history to generate, with `name` as the random seed, or one to replay. */
export type HistorySource = { name: string } | { history: History };

export interface Result {
  /** The history, up to the last step that ran. */
  history: History;
  failure?: { rule: string; message: string };
  /** How often each state or event came up. */
  reached: Record<string, number>;
  /** Each step, and what the wallet showed after it. */
  log: string[];
  /** The ids of the transactions on the chain. */
  landed: string[];
  cpuSeconds: number;
}

/** Formats a history as JSON, with one step per line. */
export function formatHistory({ signer, notes, steps }: History): string {
  const lines = steps.map(step => `  ${JSON.stringify(step)}`).join(',\n');
  return `{"signer":"${signer}","notes":${notes},"steps":[\n${lines}\n]}`;
}
