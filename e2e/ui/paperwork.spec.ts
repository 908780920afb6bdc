// Paying many at once, and asking to be paid.
import { addressAt, fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { formatAddress } from '@gloam/protocol';
import { click, decide, nextPopup } from '@gloam/testkit/wallet-driver';
import { expect } from '@playwright/test';
import { approveNext } from '../support/actions.ts';
import { test } from '../support/fixtures.ts';
import { stranger } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { goTo, pickAsset, toolOutcome } from '../support/tools.ts';

async function addressesOf(phrase, count) {
  const key = parseViewingKey(await fullViewingKeyOf(phrase));
  return Array.from({ length: count }, (_, account) => formatAddress(addressAt(key, { account })));
}

const load = (home, text) =>
  home
    .getByLabel('CSV file')
    .setInputFiles({ name: 'pay.csv', mimeType: 'text/csv', buffer: Buffer.from(text, 'latin1') });

test(
  "pays a spreadsheet's rows in one approval, once all are right, and not twice",
  { tag: '@ui' },
  async ({ wallet: { home, context } }) => {
    const [one, two] = await addressesOf((await stranger()).phrase, 2);
    const sheet = second => `Löhne;;\r\n;;\r\nName;Adresse;Betrag\r\nZoë;${one};1,25\r\nJörg;${second};2,5\r\n`;
    await goTo(home, '/send/many');
    await load(home, sheet(two.slice(0, -3)));
    await expect(home.getByRole('list', { name: 'Bad lines' })).toHaveText(/^Line 5: This address is cut off/);
    await click(home, 'Review');
    await expect(home.getByRole('alert')).toContainText('Nothing was sent');
    await checkScreen(home, 'pay-many');

    await load(home, sheet(two));
    await expect(home.getByText('To pay: 2 payments, 3.75 UM')).toBeVisible();
    await click(home, 'Review');
    await approveNext({ context }, /Pay (1\.25|2\.5) UM to recipient 2/);
    expect(await toolOutcome(home)).toHaveLength(1);
    await expect(home.getByLabel('Payments')).toHaveValue('');

    await load(home, sheet(two));
    await expect(home.getByText('Already paid, and left out: 2 payments')).toBeVisible();
    await click(home, 'Review');
    await expect(home.getByRole('alert')).toContainText('All of these have been paid');
    await click(home, 'Pay them again');
    await expect(home.getByText('To pay: 2 payments')).toBeVisible();
  },
);

test(
  'splits a list that is over the size limit, and goes on from what has been paid',
  { tag: ['@ui', '@real'] },
  async ({ wallet: { home, context } }) => {
    test.setTimeout(900_000);
    const addresses = await addressesOf((await stranger()).phrase, 150);
    await goTo(home, '/send/many');
    const list = addresses.map(address => `${address},0.01`).join('\n');
    await load(home, list);
    await expect(home.getByText('may need 2 transactions')).toBeVisible();
    await click(home, 'Review');
    const first = await nextPopup(context);
    await expect(first.getByRole('region', { name: '143 recipients' })).toBeVisible();
    await checkScreen(first, 'approval-many', { popup: true });
    await decide(first, 'Approve');

    await expect(home.getByLabel('Payments')).toHaveValue('');

    await home.getByText('Transaction 2 of 2').waitFor({ timeout: 400_000 });
    await decide(await nextPopup(context), 'Deny');
    await home.reload();
    await goTo(home, '/');
    await expect(home.getByRole('region', { name: 'Payments to check' })).toContainText(
      /143 of 150 payments paid, 7 left to pay.*Pay the rest/,
    );
    await checkScreen(home, 'home-list-half');
    await goTo(home, '/send/many');
    await load(home, list);
    await expect(home.getByText('left out: 143 payments, 1.43 UM')).toBeVisible();
    await expect(home.getByText('To pay: 7 payments')).toBeVisible();
    await checkScreen(home, 'pay-many-half');
    await click(home, 'Review');
    await approveNext({ context });
    await toolOutcome(home, 400_000);
    await expect(home.getByLabel('Payments')).toHaveValue('');
    await goTo(home, '/');
    await expect(home.getByRole('region', { name: 'Account 0' })).toBeVisible();
    await expect(home.getByRole('button', { name: 'Pay the rest' })).toBeHidden();
  },
);

test(
  'a request is paid from a picture of its code, and is marked as paid',
  { tag: '@ui' },
  async ({ wallet: { home, context }, openWallet }) => {
    const shop = (await openWallet({ phrase: (await stranger()).phrase })).home;
    await goTo(shop, '/receive/request');
    await shop.getByLabel('Amount').fill('1,5');
    await pickAsset(shop, 'Asset', 'gm');
    await shop.getByLabel('Memo').fill('Invoice № 7');
    await click(shop, 'Make a link');
    await expect(shop.getByRole('status')).toHaveText('Not paid yet');
    await expect(shop.getByRole('heading', { name: 'Request for 1.5 gm' })).toBeVisible();
    await checkScreen(shop, 'request');
    const link = await shop.getByText(/^penumbra:/).textContent();
    const buffer = await shop.screenshot();

    await goTo(home, '/send');
    await home.getByLabel('To', { exact: true }).fill(link.replace(/chain=.*/, 'chain=elsewhere-1'));
    await expect(home.getByText('This payment link is for the chain “elsewhere-1”')).toBeVisible();
    await home.getByLabel('QR code').setInputFiles({ name: 'code.png', mimeType: 'image/png', buffer });
    await expect(home.getByLabel('Amount')).toHaveValue('1.5');
    await expect(home.getByLabel('Asset')).toHaveText('gm');
    await expect(home.getByLabel('Memo')).toHaveValue('Invoice № 7');
    await checkScreen(home, 'send-link');
    await click(home, 'Review');
    await approveNext({ context }, 'Pay 1.5 gm');
    await toolOutcome(home);
    await expect(shop.getByRole('status')).toHaveText('PaidReceived 1.5 gm');
  },
);
