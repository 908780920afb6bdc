import { ENGINE_LOCK, untilEngineGone } from '../../contracts/engine-lock.ts';

const START_TIMEOUT_MS = 30_000;

/** The part of a service worker's global scope that the DOM's types lack. */
declare const clients: {
  matchAll(options: {
    includeUncontrolled: boolean;
  }): Promise<{ url: string; postMessage(message: unknown, transfer: Transferable[]): void }[]>;
};

async function isEngineAlive(): Promise<boolean> {
  const { held = [] } = await navigator.locks.query();
  return held.some(lock => lock.name === ENGINE_LOCK && lock.mode === 'exclusive');
}

async function offscreenPage(
  isAlive: boolean,
): Promise<Awaited<ReturnType<typeof clients.matchAll>>[number] | undefined> {
  const url = chrome.runtime.getURL('offscreen.html');
  // A page that outlived an earlier service worker is kept, unless its engine has died.
  if (!isAlive) {
    if (await chrome.offscreen.hasDocument()) await chrome.offscreen.closeDocument();
    await chrome.offscreen.createDocument({
      url,
      reasons: ['WORKERS'],
      justification: 'Scans the chain and makes proofs in workers.',
    });
  }
  return (await clients.matchAll({ includeUncontrolled: true })).find(client => client.url === url);
}

/** Hands `port` to the engine, starting it if need be, and settles when the engine is gone. */
export async function attachEngine(port: MessagePort): Promise<void> {
  const wasAlive = await isEngineAlive();
  const page = await offscreenPage(wasAlive);
  const receipt = new MessageChannel();
  page?.postMessage(null, [port, receipt.port2]);
  const attached = await new Promise<boolean>(resolve => {
    receipt.port1.onmessage = () => resolve(true);
    setTimeout(resolve, page ? START_TIMEOUT_MS : 0, false);
    if (wasAlive) void untilEngineGone().then(() => resolve(false));
  });
  receipt.port1.close();
  if (!attached) {
    await chrome.offscreen.closeDocument();
    throw new Error('The engine did not start.');
  }
  await untilEngineGone();
}
