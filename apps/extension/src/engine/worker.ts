import { writeNumbersFor } from '@gloam/protocol/numbers';
import { indexedDatabases } from '@gloam/storage/indexed-db/databases';
import { createEngine } from '@gloam/wallet/engine/engine';
import { createPool } from '@gloam/wallet/workers/pool';
import { createProver } from '@gloam/wallet/workers/prover';
import { spawnWorker } from '@gloam/wallet/workers/spawn';
import { ENGINE_LOCK } from '../contracts/engine-lock.ts';

/** Each worker that proves holds about a hundred megabytes. */
const MAX_WORKERS = 8;

writeNumbersFor(navigator.language);

const alive = new Promise<void>(resolve => {
  void navigator.locks.request(ENGINE_LOCK, () => new Promise(() => resolve()));
});
const pool = createPool({ size: Math.min(navigator.hardwareConcurrency, MAX_WORKERS), spawn: spawnWorker });
const serve = createEngine({
  databases: indexedDatabases,
  now: () => Date.now(),
  wake: () => postMessage(null),
  prover: createProver({ pool }),
  trialDecrypt: (key, records) => pool.run('trialDecrypt', { key, records }),
});

onmessage = async ({ ports: [port, receipt] }) => {
  await alive;
  if (port) serve(port);
  receipt?.postMessage(null);
};
