// What passes between the command and the processes that run histories.
import * as v from 'valibot';

/** The steps are those of test-support/steps.ts. */
export const History = v.object({
  signer: v.picklist(['phrase', 'ledger', 'offline', 'threshold']),
  /** How many notes the wallet's UM is in at the start. */
  notes: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(100)),
  steps: v.array(v.looseObject({ do: v.string() })),
});
export type History = v.InferOutput<typeof History>;

/** A history to make up from its name, or one to replay. */
export type HistorySource = { name: string } | { history: History };

export interface Result {
  /** As far as it ran. */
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

/** As JSON, with a step on each line. */
export function formatHistory({ signer, notes, steps }: History): string {
  const lines = steps.map(step => `  ${JSON.stringify(step)}`).join(',\n');
  return `{"signer":"${signer}","notes":${notes},"steps":[\n${lines}\n]}`;
}
