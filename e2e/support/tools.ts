// The wallet's own screens.
import { expect } from '@playwright/test';
import { click, WALLET_PAGE } from '@gloam/testkit/wallet-driver';

/** How the dialog says that a payment is in a block, verified or not. */
const LANDED = /In block [\d,]+\.|Paid, and verified|The cancellation is in a block|^Cancelled\./;

export const goTo = (home, route) => home.goto(`${WALLET_PAGE}#${route}`);

/** Finds an asset in a field's picker by its name. */
export async function pickAsset(home, label, name) {
  await home.getByLabel(label, { exact: true }).click();
  await home.getByRole('dialog').getByLabel('Search').fill(name);
  await home.keyboard.press('Enter');
  await expect(home.getByLabel(label, { exact: true })).toHaveText(name);
}

/** Opens a tool, fills in its fields by label, and asks for the review. */
export async function startTool(home, title, fields = {}) {
  await goTo(home, '/tools');
  await home.getByRole('link', { name: title }).click();
  for (const [label, value] of Object.entries(fields)) await home.getByLabel(label).fill(String(value));
  await click(home, 'Review');
}

/** Waits for a screen's transactions to land, closes their dialog, and gives each one's id in protobuf JSON. */
export async function toolOutcome(home, timeout = 120_000) {
  await expect(home.getByRole('button', { name: /^(Done|Dismiss|Plan it again)$/ })).toBeEnabled({ timeout });
  expect(await home.getByRole('alert').allTextContents()).toEqual([]);
  const outcomes = await home.getByRole('status').allTextContents();
  expect(outcomes.filter(text => !LANDED.test(text))).toEqual([]);
  const ids = await home.getByRole('region', { name: 'Transaction ids' }).getByRole('listitem').allTextContents();
  await click(home, 'Done');
  return ids.map(id => ({ inner: Buffer.from(id, 'hex').toString('base64') }));
}
