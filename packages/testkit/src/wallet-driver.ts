// Drives the wallet's UI as a user would, for `npm start` and the browser tests.
import { EXTENSION_ORIGIN } from '@gloam/extension/contracts/origin';
import type { BrowserContext, Page } from '@playwright/test';

export const WALLET_PAGE = `${EXTENSION_ORIGIN}/page.html`;
export const TEST_PASSWORD = 'gloam test wallet';

export const click = (page: Page, name: string): Promise<void> =>
  page.getByRole('button', { name, exact: true }).click();

async function pageAt(context: BrowserContext, file: string, skip = new WeakSet<Page>()): Promise<Page> {
  const matches = (page: Page): boolean =>
    !skip.has(page) && new RegExp(`^chrome-extension://\\w+/${file}`).test(page.url());
  // A new page may still be blank when its `page` event fires.
  const untilMatches = (page: Page): Promise<Page> => page.waitForURL(() => matches(page)).then(() => page);
  const { page } = await new Promise<{ page: Page }>((resolve, reject) => {
    const timeout = setTimeout(() => reject(new Error(`No page opened at ${file}.`)), 60_000);
    const watch = (candidate: Page): void => {
      untilMatches(candidate).then(
        found => {
          clearTimeout(timeout);
          context.off('page', watch);
          resolve({ page: found });
        },
        // This page closed or never reached the URL. Another may, and the timeout above rejects if none does.
        () => undefined,
      );
    };
    context.on('page', watch);
    context.pages().forEach(watch);
  });
  return page;
}

/** The tab that the wallet opens when it is installed. */
export const welcomeTab = (context: BrowserContext): Promise<Page> => pageAt(context, 'page.html');

const seenPopups = new WeakSet<Page>();

/** Waits for an approval popup that no earlier call has returned. It may be open already. */
export async function nextPopup(context: BrowserContext): Promise<Page> {
  const popup = await pageAt(context, 'popup.html', seenPopups);
  seenPopups.add(popup);
  return popup;
}

/** Ticks the confirmation box that appears above the buttons for a swap with a heavy loss. */
async function acknowledge(popup: Page): Promise<void> {
  await popup.getByRole('button', { name: 'Approve', exact: true }).waitFor();
  for (const box of await popup.locator('.decision').getByRole('checkbox').all()) await box.check();
}

/** Clicks a button that ends the request, and waits for the popup to close. */
export async function decide(popup: Page, button: string): Promise<void> {
  const closed = popup.waitForEvent('close');
  if (button === 'Approve') {
    // This throws if the popup closes meanwhile. After any other error the popup stays open, and `closed` times out.
    await acknowledge(popup).catch(() => closed);
  }
  // The popup can close before Playwright sees the click complete, so the same applies to a failed click.
  await Promise.all([closed, click(popup, button).catch(() => closed)]);
}

/** Fills in the steps that creating and importing share, and stops before the last click. */
async function fillPasswordAndNode(page: Page, nodeUrl: string): Promise<void> {
  await page.getByLabel('Password', { exact: true }).fill(TEST_PASSWORD);
  await page.getByLabel('Repeat it').fill(TEST_PASSWORD);
  await click(page, 'Continue');
  await page.getByLabel("Or another node's URL").fill(nodeUrl);
}

export async function fillImport(page: Page, phrase: string, nodeUrl: string, birthday = ''): Promise<void> {
  await click(page, 'Import a wallet');
  await page.getByLabel('Recovery phrase').fill(phrase);
  await page.getByLabel('First block').fill(birthday);
  await click(page, 'Continue');
  await fillPasswordAndNode(page, nodeUrl);
}

/** Reads the new phrase from the screen, passes the backup check, and returns the phrase. */
export async function fillCreate(page: Page, nodeUrl: string): Promise<string> {
  await click(page, 'Create a wallet');
  const list = page.getByRole('list', { name: 'Recovery phrase' });
  await list.waitFor();
  const words = await list.getByRole('listitem').allTextContents();
  await click(page, 'I wrote it down');
  await page.getByRole('heading', { name: 'Check your backup' }).waitFor();
  for (const label of await page.locator('label').allTextContents()) {
    await page.getByLabel(label, { exact: true }).fill(words[Number(label.replace('Word ', '')) - 1] ?? '');
  }
  await click(page, 'Continue');
  await fillPasswordAndNode(page, nodeUrl);
  return words.join(' ');
}

/** Clicks the last button of the setup, and waits for the home screen. */
export async function finishSetUp(page: Page): Promise<void> {
  await click(page, 'Open my wallet');
  await page.getByRole('button', { name: 'Lock' }).or(page.getByRole('alert')).first().waitFor();
  if (await page.getByRole('button', { name: 'Open my wallet' }).isVisible()) {
    throw new Error(`The wallet was not set up: ${await page.getByRole('alert').innerText()}`);
  }
}

export const untilSynced = (page: Page): Promise<void> =>
  page.getByText('Synced to block').waitFor({ timeout: 120_000 });

export async function unlock(page: Page, password = TEST_PASSWORD): Promise<void> {
  await page.getByLabel('Password').fill(password);
  await page.getByLabel('Password').press('Enter');
}
