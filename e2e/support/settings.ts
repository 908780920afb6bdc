import { expect } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { click, TEST_PASSWORD } from '@gloam/testkit/wallet-driver';

export const heading = (page, name) => page.getByRole('heading', { name, exact: true });

/** A refusal in the form that is open, and not the notice about sync above it. */
export const formProblem = page => page.locator('form').getByRole('alert');

/** Follows a row or a link of the open screen by the start of its name. */
export const follow = (page, name) =>
  page
    .getByRole('main')
    .locator('a, button.item')
    .filter({ hasText: new RegExp(`^${name}`) })
    .last()
    .click();

export async function openSetting(page, ...names) {
  await page.getByRole('link', { name: 'Settings', exact: true }).first().click();
  await expect(heading(page, 'Settings')).toBeVisible();
  for (const name of names) await follow(page, name);
}

export async function givePassword(page, button, password = TEST_PASSWORD) {
  await page.getByLabel('Your password').fill(password);
  await click(page, button);
}

export async function downloadedBy(page, action) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), 'utf8') };
}

export async function chooseBackup(page, buffer, password) {
  await page.getByLabel('Backup file').setInputFiles({ name: 'backup.json', mimeType: 'application/json', buffer });
  if (password === undefined) return;
  await page.getByText('backup.json is a Gloam backup.').waitFor();
  await page.getByLabel('Its password').fill(password);
}

export const walletDatabases = page =>
  page.evaluate(async () =>
    (await indexedDB.databases()).map(({ name }) => name).filter(name => name.startsWith('gloam-')),
  );
