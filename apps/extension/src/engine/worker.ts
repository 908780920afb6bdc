import { writeNumbersFor } from '@gloam/protocol';
import { indexedDatabases } from '@gloam/storage/indexed-db';
import { createEngine, createPool, createProver, poolSizeFor } from '@gloam/wallet/engine';
import { spawnOnPage, spawnWorker } from '@gloam/wallet/browser-workers';
import { IS_FIREFOX } from '../contracts/browser.ts';
import { ENGINE_LOCK } from '../contracts/engine-lock.ts';
import { keepLog } from '../event-log.ts';

keepLog();
writeNumbersFor(navigator.language);

const alive = new Promise<void>(resolve => {
  void navigator.locks.request(ENGINE_LOCK, () => new Promise(() => resolve()));
});
// In Firefox, a worker that starts another now and then hangs for good.
const spawn = IS_FIREFOX ? spawnOnPage(ports => postMessage(null, { transfer: ports })) : spawnWorker;
const pool = createPool({ size: poolSizeFor(navigator.hardwareConcurrency), spawn });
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
