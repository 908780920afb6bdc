import { createEngine } from '@gloam/services/engine/engine';
import { createProver } from '@gloam/services/prover/prover';
import { createPool } from '@gloam/services/workers/pool';
import { spawnWorker } from '@gloam/services/workers/spawn';
import { ENGINE_LOCK } from './lock.ts';

/** Each worker that proves holds about a hundred megabytes. */
const MAX_WORKERS = 8;

const alive = new Promise<void>(resolve => {
  void navigator.locks.request(ENGINE_LOCK, () => new Promise(() => resolve()));
});
const pool = createPool({ size: Math.min(navigator.hardwareConcurrency, MAX_WORKERS), spawn: spawnWorker });
const serve = createEngine({
  prover: createProver({ pool }),
  trialDecrypt: (key, records) => pool.run('trialDecrypt', { key, records }),
});

onmessage = async ({ ports: [port, receipt] }) => {
  await alive;
  if (port) serve(port);
  receipt?.postMessage(null);
};
