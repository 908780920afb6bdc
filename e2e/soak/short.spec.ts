import { expect, test } from '@playwright/test';
import { runSoak } from './soak.ts';

test('a short soak ends as an undisturbed wallet does', { tag: ['@faults', '@devnet'] }, async () => {
  test.slow();
  const lines = [];
  const run = runSoak({ seed: process.env.GLOAM_SEED ?? 1, faults: 20, log: line => lines.push(line) });
  const { struck } = await run.catch(error => {
    console.log(lines.join('\n'));
    throw error;
  });
  expect(new Set(struck.map(({ phase }) => phase)).size).toBe(6);
});
