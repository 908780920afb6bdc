import { TEST_PASSWORD, finishSetUp } from '@gloam/testkit/wallet-driver';
import { readFileSync } from 'node:fs';
import { click, nextPopup, untilSynced } from '../support/fixtures.ts';
import { stranger } from '../support/payments.ts';
import { goTo } from '../support/tools.ts';

export async function begin(home, way) {
  await home.getByText('Ledger, offline and shared wallets').click();
  await home.getByRole('button', { name: way }).click();
}

/** With no node, it makes an offline signer. */
export async function finish({ home, audit }, nodeUrl) {
  await home.getByLabel('Password', { exact: true }).fill(TEST_PASSWORD);
  await home.getByLabel('Repeat it').fill(TEST_PASSWORD);
  await click(home, 'Continue');
  if (!nodeUrl) return;
  audit?.tell(nodeUrl);
  await home.getByLabel("Or another node's URL").fill(nodeUrl);
  await finishSetUp(home);
  await untilSynced(home);
}

/** Approves the next popup, which stays open for the signer. */
export async function approveForSigner(context) {
  const popup = await nextPopup(context);
  await click(popup, 'Approve');
  await popup.getByRole('heading', { name: 'Sign the transaction' }).waitFor();
  return popup;
}

export async function startPayment({ home, context }, amount) {
  await goTo(home, '/send');
  await home.getByLabel('To', { exact: true }).fill((await stranger()).address);
  await home.getByLabel('Amount').fill(amount);
  await click(home, 'Review');
  return approveForSigner(context);
}

/** Saves a message that the page shows, and gives the file's text. */
export async function saved(page, name) {
  const button = page.getByRole('group', { name: `The ${name}` }).getByRole('button', { name: 'Save' });
  const [file] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return readFileSync(await file.path(), 'utf8');
}

export async function paste(page, label, message) {
  await page.getByLabel(label).fill(message);
  // The last answer closes an approval's window.
  await click(page, 'Read it').catch(error => page.isClosed() || Promise.reject(error));
}

export const giveFile = (page, text) =>
  page
    .getByLabel('File', { exact: true })
    .setInputFiles({ name: 'message.txt', mimeType: 'text/plain', buffer: Buffer.from(text) });
