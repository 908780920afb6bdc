import { Code } from '@connectrpc/connect';
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { bech32mFullViewingKey } from '@penumbra-zone/bech32m/penumbrafullviewingkey';
import { finishSetUp, TEST_PASSWORD } from '@gloam/testkit/wallet-driver';
import { click, expect, FUNDED_PHRASE, test, untilSynced } from '../support/fixtures.ts';
import { balancesOf, output, planPayment, stranger } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { follow, formProblem, givePassword, heading, openSetting, walletDatabases } from '../support/settings.ts';

const fundedKey = async () => bech32mFullViewingKey(await fullViewingKeyOf(FUNDED_PHRASE));
const rows = (page, name) => page.getByRole('list', { name, exact: true }).getByRole('listitem');

async function finishAdding(home, name) {
  await click(home, 'Continue');
  await home.getByLabel('Name').fill(name);
  await click(home, 'Add the wallet');
}

async function atHome(home) {
  await expect(home).toHaveURL(/#\/$/);
  await untilSynced(home);
}

test('adds, names, shows, switches, rescans and removes wallets @ui', async ({ wallet: { home }, dapp }) => {
  test.slow();
  const balances = await balancesOf(dapp);
  const [firstDatabase] = await walletDatabases(home);
  let words;

  await test.step('create a second wallet', async () => {
    await openSetting(home);
    await checkScreen(home, 'settings');
    await follow(home, 'Wallets');
    await follow(home, 'Add a wallet');
    await checkScreen(home, 'settings-add-wallet');
    await follow(home, 'Create a wallet');
    await expect(rows(home, 'Recovery phrase')).toHaveCount(12);
    words = await rows(home, 'Recovery phrase').allTextContents();
    await checkScreen(home, 'settings-new-phrase');
    await click(home, 'I wrote it down');
    await home
      .getByLabel(/^Word/)
      .nth(1)
      .fill(words.map((word, i) => `${i + 1}. ${word.toUpperCase()}`).join('\n'));
    await finishAdding(home, 'wallet 1');
    await expect(formProblem(home)).toContainText('Another wallet has that name');
    await home.getByLabel('Name').fill('Spare');
    await click(home, 'Add the wallet');
    await atHome(home);
    await expect(home.getByText('Nothing yet')).toBeVisible();
    // The site stays on the wallet that it was connected to.
    expect(await balancesOf(dapp)).toEqual(balances);
  });

  await test.step('name accounts', async () => {
    await openSetting(home, 'Accounts');
    await click(home, 'Add an account');
    await home.getByLabel('Name').fill('Savings');
    await home.getByLabel('Number').fill('0');
    await click(home, 'Add');
    await expect(formProblem(home)).toContainText('Number 0 is already on the list');
    await checkScreen(home, 'settings-add-account');
    await home.getByLabel('Number').fill(' #7');
    await click(home, 'Add');
    await follow(home, 'Account 0');
    await home.getByLabel('Name').fill('Everyday');
    await home.keyboard.press('Enter');
    await expect(rows(home, 'Accounts')).toHaveText(['EverydayNumber 0', 'SavingsNumber 7']);
    await checkScreen(home, 'settings-accounts');
    await follow(home, 'Savings');
    await click(home, 'Take it off the list');
    await expect(rows(home, 'Accounts')).toHaveText(['EverydayNumber 0']);
  });

  await test.step('show the phrase, only for the password', async () => {
    await openSetting(home, 'Recovery phrase');
    await givePassword(home, 'Show it', 'not the password');
    await expect(formProblem(home)).toContainText('That password is wrong');
    await givePassword(home, 'Show it');
    await expect(rows(home, 'Recovery phrase')).toHaveText(words);
    await checkScreen(home, 'settings-phrase');
    await home.getByRole('link', { name: 'Go back' }).click();
    await follow(home, 'Recovery phrase');
    await expect(home.getByLabel('Your password')).toHaveValue('');
  });

  await test.step('rename the first wallet, export its key and switch back', async () => {
    await openSetting(home, 'Wallets', 'Wallet 1');
    await home.getByLabel('Name').fill('Main');
    await click(home, 'Rename');
    await expect(heading(home, 'Main')).toBeVisible();
    await checkScreen(home, 'settings-wallet');
    await click(home, 'Use this wallet');
    await expect(home.getByText('In use')).toBeVisible();
    await openSetting(home, 'Viewing key');
    await givePassword(home, 'Show it');
    await expect(home.getByText(/^penumbrafullviewingkey1/)).toHaveText(await fundedKey());
    await checkScreen(home, 'settings-viewing-key');
    await openSetting(home, 'Wallets');
    await expect(rows(home, 'Wallets')).toHaveText([/^Main In use/, /^Spare/]);
    await checkScreen(home, 'settings-wallets');
    await dapp.page.reload();
    await dapp.connect();
    expect(await balancesOf(dapp)).toEqual(balances);
  });

  await test.step('rescan, from a late block and then from the start', async () => {
    const { fullSyncHeight } = await dapp.call('ViewService', 'status');
    await openSetting(home, 'Rescan');
    await home.getByLabel('First block').fill(fullSyncHeight);
    await checkScreen(home, 'settings-rescan');
    await click(home, 'Scan again');
    await atHome(home);
    expect(await balancesOf(dapp)).toEqual({});

    await openSetting(home, 'Rescan');
    await expect(home.getByLabel('First block')).toHaveValue(fullSyncHeight);
    await home.getByLabel('First block').clear();
    await click(home, 'Scan again');
    await atHome(home);
    expect(await balancesOf(dapp)).toEqual(balances);
    await expect(home.getByRole('main')).toContainText('test_usd');
  });

  await test.step('remove the wallet in use, and then the last', async () => {
    await openSetting(home, 'Wallets', 'Main', 'Remove this wallet');
    await givePassword(home, 'Remove the wallet');
    await expect(formProblem(home)).toContainText('tick the box');
    await checkScreen(home, 'settings-remove');
    await home.getByRole('checkbox').check();
    await click(home, 'Remove the wallet');
    await expect(rows(home, 'Wallets')).toHaveText([/^Spare In use/]);
    await untilSynced(home);
    await expect.poll(() => walletDatabases(home)).toEqual([expect.not.stringContaining(firstDatabase)]);

    await openSetting(home, 'Wallets', 'Spare', 'Remove this wallet');
    await home.getByRole('checkbox').check();
    await givePassword(home, 'Remove the wallet');
    await expect(heading(home, 'Your wallet for Penumbra')).toBeVisible();
    expect(await walletDatabases(home)).toEqual([]);
    expect(await home.evaluate(() => chrome.storage.local.get())).toEqual({});
  });
});

test('starts with a view-only wallet, which refuses to sign until it has its phrase @ui', async ({
  install,
  connect,
  nodeUrl,
}) => {
  const wallet = await install();
  const { context, home } = wallet;
  await expect(heading(home, 'Your wallet for Penumbra')).toBeVisible();
  await checkScreen(home, 'welcome');
  await click(home, 'Add a view-only wallet');
  await home.getByLabel('Full viewing key').fill((await stranger()).address);
  await click(home, 'Continue');
  await expect(formProblem(home)).toContainText('This is an address, not a full viewing key');
  await checkScreen(home, 'onboarding-viewing-key');
  await home.getByLabel('Full viewing key').fill(` ${(await fundedKey()).toUpperCase().replace(/.{50}/g, '$&\n')} `);
  await click(home, 'Continue');
  await home.getByLabel('Password', { exact: true }).fill(TEST_PASSWORD);
  await home.getByLabel('Repeat it').fill(TEST_PASSWORD);
  await checkScreen(home, 'onboarding-password');
  await click(home, 'Continue');
  await home.getByLabel("Or another node's URL").fill(nodeUrl);
  await checkScreen(home, 'onboarding-node');
  await finishSetUp(home);
  await untilSynced(home);

  const dapp = await connect(wallet);
  const plan = await planPayment(dapp, [output((await stranger()).address, 1)]);
  const opened = [];
  context.on('page', page => opened.push(page));
  const refusal = { code: Code.FailedPrecondition, message: expect.stringContaining('view-only') };
  await expect(dapp.call('ViewService', 'authorizeAndBuild', { transactionPlan: plan })).rejects.toMatchObject(refusal);
  await expect(dapp.call('CustodyService', 'authorize', { plan })).rejects.toMatchObject(refusal);
  expect(opened).toEqual([]);

  await openSetting(home, 'Wallets', 'Add a wallet', 'Import a wallet');
  await home.getByLabel('Recovery phrase').fill(FUNDED_PHRASE);
  await checkScreen(home, 'settings-import');
  await finishAdding(home, '');
  await atHome(home);
  await openSetting(home, 'Wallets');
  await expect(rows(home, 'Wallets')).toHaveText([/^Wallet 1 In useHas its recovery phrase/]);
});
