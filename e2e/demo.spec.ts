import { startDemo } from '@gloam/demo/server';
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { generatePhrase } from '@gloam/protocol';
import { TEST_PASSWORD } from '@gloam/testkit/wallet-driver';
import { startShopWallet } from '../apps/cli/src/shop-wallet.ts';
import { click, decide, expect, nextPopup, test, unlock } from './support/fixtures.ts';
import { checkScreen } from './support/screens.ts';
import { killServiceWorker } from './support/service-worker.ts';
import { sendCommand } from './support/channel.ts';
import { goTo } from './support/tools.ts';

// A chain of its own, on which nobody else offers a trade.
let devnet, shopWallet, demo;
test.beforeAll(async () => {
  devnet = await startDevnet();
  shopWallet = await startShopWallet(devnet.url);
  demo = await startDemo({ devnetUrl: devnet.url, daemonUrl: shopWallet.url });
});
test.afterAll(() => Promise.all([demo.stop(), shopWallet.stop(), devnet.stop()]));

test('the demo dapp explains each failure, and recovers by itself @kit @devnet', async ({ openWallet }) => {
  const { context, home } = await openWallet({ url: devnet.url });
  const page = await context.newPage();
  const alert = page.getByRole('alert');
  const sync = page.getByRole('status', { name: 'Sync' });
  await page.goto(demo.url);
  await page.getByRole('button', { name: 'Connect Gloam' }).waitFor();
  await checkScreen(page, 'demo-welcome');

  await click(page, 'Connect Gloam');
  await decide(await nextPopup(context), 'Deny');
  await expect(alert).toContainText('did not allow this');
  await click(page, 'Connect Gloam');
  await decide(await nextPopup(context), 'Allow');
  await expect(sync).toContainText('Synced to block');
  await page.reload();
  await expect(sync).toContainText('Synced to block');

  const um = page.getByRole('region', { name: 'Balances' }).getByRole('listitem').filter({ hasText: /UM$/ });
  const wholeUm = async () => parseInt((await um.innerText()).replaceAll(',', ''));
  const before = await wholeUm();
  await click(page, 'Get test funds');
  await expect.poll(wholeUm).toBe(before + 100);

  const { address } = TEST_ACCOUNTS[1];
  const send = async (recipient, amount) => {
    await page.getByLabel('Recipient').fill(recipient);
    await page.getByLabel('Amount').fill(amount);
    await click(page, 'Send');
  };
  await send(address.slice(0, -1), '1');
  await expect(alert).toContainText('has a typo');
  await send(address, '999999999');
  await expect(alert).toContainText(/holds .* but this needs/);
  await send(` ${address.slice(0, 70)}\n${address.slice(70)} `.toUpperCase(), '1,5');
  const popup = await nextPopup(context);
  await expect(popup.getByText('1.5 UM').first()).toBeVisible();
  await decide(popup, 'Deny');
  await expect(alert).toBeVisible();
  await expect(page.getByLabel('Amount')).toHaveValue('1,5');

  await page.reload();
  await expect(sync).toContainText('Synced to block');
  await click(home, 'Lock');
  await expect(alert).toContainText('locked');
  await unlock(home);
  await expect(alert).toBeHidden();
  await killServiceWorker(context);
  await click(page, 'Get test funds');
  await expect.poll(wholeUm).toBe(before + 200);

  await click(page, 'Disconnect');
  await expect(page.getByRole('button', { name: 'Connect Gloam' })).toBeVisible();
});

test('the demo dapp takes a payment unconnected, and swaps once connected @kit @devnet', async ({ openWallet }) => {
  const { context } = await openWallet({ url: devnet.url });
  const page = await context.newPage();
  const answer = async (name, button) => {
    await page.getByRole('button', { name }).click();
    await decide(await nextPopup(context), button);
  };

  await page.goto(`${demo.url}/#checkout`);
  await answer('Pay with Gloam', 'Approve');
  const id = await page.getByLabel('Transaction id').innerText();
  // The order is kept, so it is not asked for again.
  await page.getByRole('link', { name: 'Wallet' }).click();
  await page.goBack();
  await page.reload();
  await expect(page.getByLabel('Transaction id')).toHaveText(id);
  await expect(page.getByRole('button', { name: 'Pay with' })).toHaveCount(0);
  await expect(page.getByText("Paid. The shop's own wallet has 7.5 UM")).toBeVisible({ timeout: 90_000 });
  await answer('Leave an address', 'Allow');
  await expect(page.getByLabel('Refund address')).toHaveText(/^penumbra1/);
  await checkScreen(page, 'demo-checkout');
  expect(await page.evaluate(() => Object.values(window[Symbol.for('penumbra')])[0].state())).toBe('Disconnected');

  // A customer who only says that they have paid is not believed.
  await page.evaluate(async () => {
    const address = await (await fetch('/shop/address', { method: 'POST' })).json();
    localStorage.setItem('order', JSON.stringify({ ...JSON.parse(localStorage.getItem('order')), address }));
  });
  await Promise.all([page.waitForResponse(reply => reply.ok() && reply.url().includes('receipt')), page.reload()]);
  await expect(page.getByText('has not seen it yet')).toBeVisible();

  await page.getByRole('link', { name: 'Wallet' }).click();
  await answer('Connect Gloam', 'Allow');
  const entries = page.getByRole('region', { name: 'Recent transactions' }).getByRole('listitem');
  await expect(entries.filter({ hasText: id })).toContainText(/^Order .*−7\.5\d* UM$/);

  await page.getByLabel('Sell').selectOption({ label: 'test_usd' });
  await page.getByLabel('Buy').selectOption({ label: 'gm' });
  await page.getByLabel('You pay').fill('10');
  await expect(page.getByText('Nobody offers this trade')).toBeVisible();
  await answer('yourself, one for one', 'Approve');
  await expect(page.getByLabel('You get')).toHaveText(/^9\.9(7|69999)$/);
  await checkScreen(page, 'demo-quote');
  await answer('Swap', 'Approve');
  await expect(page.getByRole('status', { name: 'Claim' })).toContainText('Confirmed', { timeout: 120_000 });
  // Nothing reloads: the wallet pushes each new transaction.
  await expect(entries.first()).toContainText(/^Swap claim.*\+9\.9(7|69999) gm/);
  await checkScreen(page, 'demo-swapped');
});

test('the demo dapp stays on its wallet until it is moved, and notices an unlock @kit @devnet', async ({
  openWallet,
}) => {
  const { context, home } = await openWallet({ url: devnet.url });
  const page = await context.newPage();
  const address = page.getByLabel('Your address');
  await page.goto(demo.url);
  await page.evaluate(
    `states = []; Object.values(window[Symbol.for('penumbra')])[0].addEventListener('penumbrastate', event => states.push(event.detail.state))`,
  );
  await click(page, 'Connect Gloam');
  await decide(await nextPopup(context), 'Allow');
  await expect(address).toHaveText(TEST_ACCOUNTS[0].address);

  await sendCommand(home, 'addWallet', { phrase: generatePhrase(), name: 'Second' });
  await sendCommand(home, 'saveAccount', { index: 2, name: 'Trading' });
  await home.bringToFront();
  await goTo(home, '/settings/sites');
  await expect(home.getByRole('region', { name: 'Connected' })).toContainText('Wallet 1 · Views and asks to sign');
  await expect(address).toHaveText(TEST_ACCOUNTS[0].address);
  await checkScreen(home, 'sites-elsewhere');

  await click(home, 'Move to this wallet');
  await home.getByRole('radio', { name: 'Chosen accounts' }).check();
  await home.getByLabel('Trading').check();
  await home.getByLabel('Account 0').uncheck();
  await click(home, 'Move it');
  await page.bringToFront();
  await expect(address).toHaveText(new RegExp(`^(?!${TEST_ACCOUNTS[0].address})penumbra1`));
  expect(await page.evaluate('states')).toEqual(['Pending', 'Connected', 'Disconnected', 'Connected']);
  // It has only an empty account 2, and can still buy what the chain trades.
  await expect(page.getByLabel('Buy')).toContainText('test_usd');
  await click(page, 'Get test funds');
  await expect(page.getByRole('region', { name: 'Balances' })).toContainText('100 UM');

  await sendCommand(home, 'lock');
  await expect(async () => {
    await page.reload();
    await expect(page.getByRole('button', { name: 'Connect Gloam' })).toBeVisible({ timeout: 3000 });
  }).toPass();
  await sendCommand(home, 'unlock', { password: TEST_PASSWORD });
  await expect(page.getByRole('region', { name: 'Balances' })).toContainText('100 UM');
});
