import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { serve } from './browser.ts';
import { median, type Case, type Harness, type Timing } from './harness.ts';

const SUFFIX = '.case.ts';

const cases = await Promise.all(
  readdirSync(import.meta.dirname)
    .filter(file => file.endsWith(SUFFIX))
    .sort()
    .map(async file => ({
      page: join(import.meta.dirname, `${file.slice(0, -SUFFIX.length)}.page.ts`),
      benchmark: ((await import(new URL(file, import.meta.url).href)) as { default: Case }).default,
    })),
);
const keysOf = ({ keys, optionalKeys = [] }: Case): string[] => [...keys, ...optionalKeys];
const allKeys = cases.flatMap(({ benchmark }) => keysOf(benchmark));

function parseKeys(text: string, earlier: string[] = []): string[] {
  const keys = text.split(/[\s,]+/).filter(Boolean);
  if (keys.length === 0 || keys.some(key => !allKeys.includes(key))) {
    throw new InvalidArgumentError(`The keys are ${allKeys.join(', ')}.`);
  }
  return [...earlier, ...keys];
}

function parseRuns(text: string): number {
  if (!/^[1-9]\d?$/.test(text.trim())) throw new InvalidArgumentError('Give a whole number from 1 to 99.');
  return Number(text);
}

const command = new Command('npm run -s bench --')
  .description('Measures Gloam against the unmodified @penumbra-zone/wasm, in a browser.')
  .option('--json', 'print the report as one JSON object')
  .option('--only <keys>', `some of ${allKeys.join(', ')}, with commas between`, parseKeys)
  .option('--runs <count>', 'how many measurements to take the median of', parseRuns, 3)
  .addOption(
    new Option('--browser <kind>', 'integer is Chromium with no fused multiply-add')
      .choices(['chromium', 'integer', 'firefox'])
      .default('chromium'),
  )
  .parse();
const { json, only, runs, browser } = command.opts<
  { json?: boolean; only?: string[] } & Pick<Harness, 'runs' | 'browser'>
>();

const usual = cases.flatMap(({ benchmark }) =>
  browser === 'chromium' ? benchmark.keys : (benchmark.portableKeys ?? []),
);
const wanted = only ?? usual;
if (browser !== 'chromium' && wanted.some(key => !usual.includes(key))) {
  command.error(`With --browser ${browser}, the keys are ${usual.join(', ')}.`);
}
const wants = (key: string): boolean => wanted.includes(key);
const log = (line: string): void => console.error(line);
const tenths = (value: number): number => Math.round(value * 10) / 10;

const compare: Harness['compare'] = async (key, sides) => {
  const samples: Timing[] = [];
  while (samples.length < runs) {
    const sample = { ours: tenths(await sides.ours()), peer: tenths(await sides.peer()) };
    log(`${key} ${samples.push(sample)}/${runs}: ours ${sample.ours} ms, peer ${sample.peer} ms`);
  }
  return { ours: median(samples.map(({ ours }) => ours)), peer: median(samples.map(({ peer }) => peer)) };
};

function describe(value: unknown): string {
  const { ours, peer } = value as Partial<Timing>;
  if (ours && peer) return `ours ${tenths(ours)} ms, peer ${tenths(peer)} ms: ${tenths(peer / ours)}×`;
  const text = JSON.stringify(value);
  return text.length > 500 ? 'printed with --json' : text;
}

const report: Record<string, unknown> = {};
for (const { page, benchmark } of cases) {
  if (!keysOf(benchmark).some(wants)) continue;
  let site: ReturnType<typeof serve> | undefined;
  const withPage: Harness['withPage'] = async use => (await (site ??= serve(page, browser))).withPage(use);
  try {
    Object.assign(report, await benchmark.run({ runs, browser, wants, log, compare, withPage }));
  } finally {
    await (await site)?.close();
  }
}

if (json) console.log(JSON.stringify(report));
else for (const [key, value] of Object.entries(report)) console.log(`${key.padEnd(20)}${describe(value)}`);
