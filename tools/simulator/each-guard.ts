// Mutation testing for the simulator: removes each of the wallet's guards in turn, and looks for a history that then
// breaks a rule.
import { MUTATIONS } from './mutations.ts';
import { savedHistories } from './saved.ts';
import { search, type SearchOptions } from './search.ts';
import { type Simulator, startSimulator } from './simulator.ts';

async function findFailure({ runners }: Simulator, range: SearchOptions): Promise<string | undefined> {
  const [first] = (await search(runners, range)).failures;
  if (first) return `caught by history ${first.number}: ${first.result.failure?.rule}`;
  for (const [name, history] of await savedHistories()) {
    const { failure } = await runners[0]({ history });
    if (failure) return `caught only by the saved history "${name}": ${failure.rule}`;
  }
  return undefined;
}

/** Prints one line per guard. The result is meaningful only if the same histories pass with every guard in place. */
export async function tryEachGuard(guards: string[], range: SearchOptions & { jobs: number }): Promise<void> {
  const width = Math.max(...guards.map(({ length }) => length));
  for (const guard of guards) {
    const simulator = await startSimulator({ jobs: range.jobs, patches: MUTATIONS[guard] });
    const found = await findFailure(simulator, range).finally(() => simulator.close());
    console.log(`${guard.padEnd(width)}  ${found ?? `not caught in ${range.histories} histories`}`);
  }
}
