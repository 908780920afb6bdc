import { Command, InvalidArgumentError, Option } from 'commander';
import { resolve } from 'node:path';
import { tryEachGuard } from './each-guard.ts';
import { formatHistory, type History, type Result } from './history.ts';
import { MUTATIONS } from './mutations.ts';
import { readHistory } from './saved.ts';
import { type SearchReport, search } from './search.ts';
import { shrink } from './shrink.ts';
import { type Runner, startSimulator } from './simulator.ts';

const MAX_JOBS = 64;
const PROGRESS_EVERY = 100;

interface Flags {
  seed: number;
  histories: number;
  from: number;
  jobs: number;
  without?: string[];
  eachGuard?: boolean;
  replay?: string;
  keepGoing?: boolean;
  shrink: boolean;
}

const wholeNumber =
  (least: number, most = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    const number = /^\d+$/.test(text.trim()) ? Number(text) : NaN;
    if (number >= least && number <= most) return number;
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };

const describeResult = ({ failure }: Result): string =>
  failure ? `FAILED, ${failure.rule}: ${failure.message}` : 'Every rule held.';

function printTotals({ histories, steps, reached, cpuSeconds }: SearchReport, seconds: number): void {
  console.log('Reached:');
  for (const event of Object.keys(reached).sort()) console.log(`${String(reached[event]).padStart(8)}  ${event}`);
  const rate = `${(histories / seconds).toFixed(2)} histories and ${(steps / seconds).toFixed(0)} steps a second`;
  console.log(`\nRan ${histories} histories of ${steps} steps in all, in ${seconds.toFixed(0)} s: ${rate}.`);
  console.log(`A history took ${(cpuSeconds / histories).toFixed(2)} s of processor time.`);
}

async function replay(run: Runner, history: History): Promise<boolean> {
  const result = await run({ history });
  console.log(`${result.log.join('\n')}\n\n${describeResult(result)}`);
  return !result.failure;
}

async function explore(runners: [Runner, ...Runner[]], flags: Flags): Promise<boolean> {
  const startedAt = performance.now();
  const report = await search(runners, {
    ...flags,
    onResult(result, number) {
      if (result.failure) console.log(`History ${number} of seed ${flags.seed} ${describeResult(result)}`);
      else if (number % PROGRESS_EVERY === 0) console.log(`History ${number} passed.`);
    },
  });
  printTotals(report, (performance.now() - startedAt) / 1000);
  const [first] = report.failures;
  if (!first) {
    console.log('Every rule held.');
    return true;
  }
  if (flags.shrink) console.log(`\nShrinking history ${first.number}…`);
  const shown = flags.shrink ? await shrink(runners[0], first.result) : first.result;
  console.log(`\n${shown.log.join('\n')}\n\n${describeResult(shown)}`);
  console.log(
    `\nSave this for --replay. In tools/simulator/histories, it is a test:\n\n${formatHistory(shown.history)}`,
  );
  return false;
}

async function simulate(flags: Flags): Promise<void> {
  if (flags.eachGuard) return tryEachGuard(flags.without ?? Object.keys(MUTATIONS), flags);
  // npm runs scripts from the project root, and puts the directory that it was called from in INIT_CWD.
  const file = flags.replay === undefined ? undefined : resolve(process.env.INIT_CWD ?? '', flags.replay);
  const history = file === undefined ? undefined : await readHistory(file);
  const patches = (flags.without ?? []).flatMap(guard => MUTATIONS[guard]!);
  const simulator = await startSimulator({ jobs: history ? 1 : flags.jobs, patches });
  try {
    const hasPassed = await (history ? replay(simulator.runners[0], history) : explore(simulator.runners, flags));
    process.exitCode = hasPassed ? 0 : 1;
  } finally {
    await simulator.close();
  }
}

const program = new Command('npm run simulate --')
  .description('Runs random histories of the wallet against the devnet, and checks that each payment is paid once.')
  .option('--seed <number>', 'fixes every history', wholeNumber(0), 1)
  .option('--histories <count>', 'how many to run', wholeNumber(1), 100)
  .option('--from <number>', "the first of the seed's histories to run", wholeNumber(1), 1)
  .option('--jobs <count>', 'how many processes run them', wholeNumber(1, MAX_JOBS), 1)
  .addOption(new Option('--without <guard...>', 'takes guards out of the core').choices(Object.keys(MUTATIONS)))
  .addOption(
    new Option('--replay <file>', 'runs one saved history, and prints each step').conflicts([
      'seed',
      'histories',
      'from',
    ]),
  )
  .addOption(
    new Option('--each-guard', 'takes out each guard in turn, or each of --without').conflicts(['replay', 'keepGoing']),
  )
  .option('--keep-going', 'runs every history, even after a failure')
  .option('--no-shrink', 'prints a failed history as it ran')
  // A broken rule exits with 1, and anything else that goes wrong with 2.
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .action(simulate);

await program.parseAsync().catch((error: Error) => program.error(`error: ${error.message}`));
