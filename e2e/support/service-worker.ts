import { expect, type BrowserContext } from '@playwright/test';

/**
 * Follows the wallet's service worker through the DevTools protocol, since Playwright reports neither its death nor its
 * restart. It holds a blank tab until it is closed.
 */
export async function watchServiceWorker(context: BrowserContext) {
  const page = await context.newPage();
  const session = await context.newCDPSession(page);
  let status: string | undefined;
  let starts = 0;
  let stops = 0;
  session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
    for (const { scriptURL, runningStatus } of versions) {
      if (!scriptURL.startsWith('chrome-extension://') || runningStatus === status) continue;
      if (status === 'stopped') starts++;
      if (runningStatus === 'stopped') stops++;
      status = runningStatus;
    }
  });
  await session.send('ServiceWorker.enable');
  await expect.poll(() => status).toBeDefined();
  return {
    /** How often it has been woken since the watch began. */
    starts: () => starts,
    /** Resolves once it has stopped. An open wallet page may wake it again at once. */
    async kill() {
      if (status === 'stopped') return;
      const before = stops;
      await session.send('ServiceWorker.stopAllWorkers');
      await expect.poll(() => stops).toBeGreaterThan(before);
    },
    close: () => page.close(),
  };
}

export async function killServiceWorker(context: BrowserContext) {
  const worker = await watchServiceWorker(context);
  await worker.kill();
  await worker.close();
}
