import { PAGE_PORT, type PageMethods } from '@gloam/extension/contracts/messages';
import { type RequestOf, serialize } from '@gloam/wallet/channel';
import type { Page } from '@playwright/test';

/** Sends a command from one of the wallet's pages, and waits for its reply. */
export async function command<Name extends keyof PageMethods>(
  page: Page,
  method: Name,
  request: RequestOf<PageMethods[Name]>,
): Promise<void> {
  await page.evaluate(
    ({ name, message }) =>
      new Promise(resolve => {
        const port = chrome.runtime.connect({ name });
        port.onMessage.addListener(resolve);
        port.postMessage(message);
      }),
    { name: PAGE_PORT, message: serialize({ id: 0, method, request }) },
  );
}
