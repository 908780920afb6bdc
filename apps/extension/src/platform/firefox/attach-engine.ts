import { hostWorker } from '@gloam/wallet/browser-workers';
import { untilEngineGone } from '../../contracts/engine-lock.ts';

const START_TIMEOUT_MS = 30_000;

/** Starts the engine and hands it `port`. Settles when the engine is gone. The engine never outlives this page. */
export async function attachEngine(port: MessagePort): Promise<void> {
  const engine = new Worker(new URL('../../engine/worker.ts', import.meta.url), { type: 'module', name: 'engine' });
  const receipt = new MessageChannel();
  const gone = new AbortController();
  engine.onmessage = ({ ports }) => {
    if (ports.length > 0) hostWorker(ports, gone.signal);
  };
  engine.postMessage(null, [port, receipt.port2]);
  try {
    await new Promise((resolve, reject) => {
      receipt.port1.onmessage = resolve;
      setTimeout(() => reject(new Error('The engine did not start.')), START_TIMEOUT_MS);
    });
    await untilEngineGone();
  } finally {
    receipt.port1.close();
    engine.terminate();
    gone.abort();
  }
}
