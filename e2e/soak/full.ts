// `npm run soak`
import { test } from '@playwright/test';
import { runSoak } from './soak.ts';

const { GLOAM_SEED: seed = '1', GLOAM_SOAK_FAULTS: count = '200' } = process.env;
if (!/^[1-9]\d*$/.test(count)) throw new Error(`GLOAM_SOAK_FAULTS is a whole number above 0, not "${count}".`);

/** About five times what a fault takes on a quiet machine. */
const MS_PER_FAULT = 12_000;

test(`${count} faults from seed ${seed} leave the wallet as an undisturbed one`, async () => {
  test.setTimeout(300_000 + Number(count) * MS_PER_FAULT);
  const { struck, payments, requests } = await runSoak({ seed, faults: Number(count), log: console.log });
  const table = {};
  for (const { phase, fault } of struck) (table[fault] ??= {})[phase] = (table[fault][phase] ?? 0) + 1;
  console.table(table);
  console.log(`${struck.length} faults, ${payments} payments made once each, and ${requests} requests all answered.`);
});
