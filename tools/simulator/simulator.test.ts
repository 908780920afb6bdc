import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { FAULTS, MUTATIONS } from './mutations.ts';
import { savedHistories } from './saved.ts';
import { search } from './search.ts';
import { shrink } from './shrink.ts';
import { startSimulator } from './simulator.ts';

const saved = await savedHistories();
const simulator = await startSimulator();
const [run] = simulator.runners;
afterAll(simulator.close);

async function without(guard) {
  const mutant = await startSimulator({ patches: MUTATIONS[guard] });
  onTestFinished(mutant.close);
  return mutant.runners[0];
}

it('finds that every rule holds in a few random histories', async () => {
  const seed = Number(process.env.GLOAM_SEED ?? 1);
  const { failures, steps, reached } = await search(simulator.runners, { seed, from: 1, histories: 15 });
  expect(failures.map(({ number, result }) => [number, result.failure])).toEqual([]);
  expect(steps).toBeGreaterThanOrEqual(15 * 30);
  expect(reached['single: paid']).toBeGreaterThan(0);
});

it('replays a random history exactly, whatever ran before it', async () => {
  const first = await run({ name: '1/2' });
  await run({ name: '1/3' });
  const again = await run({ history: first.history });
  expect(first.landed).not.toEqual([]);
  expect([again.log, again.landed]).toEqual([first.log, first.landed]);
});

it.each([...saved.keys()])('finds that every rule holds in %s', async name => {
  const { failure, log } = await run({ history: saved.get(name) });
  expect(failure, log.join('\n')).toBeUndefined();
});

const BROKEN = {
  'pay-again-twice': 'paid twice',
  'list-paid-from-its-file': 'paid twice',
  'list-paid-on-another-device': 'paid twice',
  'refused-but-relayed': 'not paid but can land',
  'flipped-bit': 'not paid but can land',
  'invented-spend': 'paid but not on the chain',
};

it.each(Object.keys(FAULTS))('catches %s once its guards are out', async name => {
  const { failure } = await (await without(name))({ history: saved.get(name) });
  expect(failure?.rule).toBe(BROKEN[name]);
});

it('shrinks a failure to the steps that it needs', async () => {
  const mutant = await without('alive-when-refused');
  const history = saved.get('refused-but-relayed');
  const steps = [{ do: 'rescan' }, { do: 'blocks', count: 2 }, ...history.steps];
  const shrunk = await shrink(mutant, await mutant({ history: { ...history, steps } }));
  expect(shrunk.history.steps.map(step => step.do)).toEqual(['lie', 'pay', 'approve', 'wait']);
});

it('has a patch that still fits the source for each guard', () => {
  for (const { file, from } of Object.values(MUTATIONS).flat())
    expect(readFileSync(join(import.meta.dirname, '../..', file), 'utf8').split(from), from).toHaveLength(2);
});
