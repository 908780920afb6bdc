import { Code } from '@connectrpc/connect';
import { finishSetUp, TEST_PASSWORD } from '@gloam/testkit/wallet-driver';
import { click, expect, test, unlock, untilSynced } from '../support/fixtures.ts';
import { stranger } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { killServiceWorker } from '../support/service-worker.ts';
import { sendCommand } from '../support/channel.ts';
import {
  chooseBackup,
  downloadedBy,
  formProblem,
  givePassword,
  heading,
  openSetting,
  walletDatabases,
} from '../support/settings.ts';

const NEW_PASSWORD = 'cr\u00e8me br\u00fbl\u00e9e';
const MINUTE = 60_000;

test('changes the password, saves a backup, and comes back from a forgotten password @ui', async ({
  wallet: { home },
  nodeUrl,
}) => {
  const other = await stranger();
  await sendCommand(home, 'saveContact', { name: 'Shop', address: other.address });
  await sendCommand(home, 'saveAccount', { index: 0, name: 'Everyday' });
  let early, late;

  await test.step('save a backup', async () => {
    await openSetting(home, 'Save a backup');
    early = await downloadedBy(home, () => givePassword(home, 'Save the file'));
    expect(early.name).toMatch(/^gloam-backup-\d{4}-\d\d-\d\d\.json$/);
    expect(early.text).not.toMatch(/Everyday|penumbra1|127\.0\.0\.1/);
    await checkScreen(home, 'settings-backup');
  });

  await test.step('change the password', async () => {
    await openSetting(home, 'Change the password');
    await home.getByLabel('Current password').fill('not the password');
    await home.getByLabel('New password').fill(NEW_PASSWORD);
    await home.getByLabel('Repeat it').fill(NEW_PASSWORD.normalize('NFD'));
    await click(home, 'Change it');
    await expect(formProblem(home)).toContainText('The current password is wrong');
    await checkScreen(home, 'settings-password');
    await home.getByLabel('Current password').fill(TEST_PASSWORD);
    await click(home, 'Change it');
    await expect(home.getByText('Your password is changed')).toBeVisible();
    await click(home, 'Lock');
    await expect(heading(home, 'Gloam is locked')).toBeVisible();
    await unlock(home);
    await expect(formProblem(home)).toContainText('That password is wrong');
    await checkScreen(home, 'unlock');
    await unlock(home, NEW_PASSWORD.normalize('NFD'));
    await untilSynced(home);
  });

  await test.step('merge the earlier backup, under the earlier password', async () => {
    await sendCommand(home, 'removeContact', { address: other.address });
    await openSetting(home, 'Restore a backup');
    await chooseBackup(home, Buffer.from(early.text.slice(0, 900)));
    await expect(formProblem(home)).toContainText('damaged or cut short');
    await checkScreen(home, 'settings-restore');
    await chooseBackup(home, Buffer.from(early.text), TEST_PASSWORD);
    await click(home, 'Continue');
    await expect(home.getByRole('region', { name: 'What will change' })).toContainText('1 contact is added.');
    await checkScreen(home, 'settings-restore-preview');
    await click(home, 'Restore');
    await expect(home.getByText('The backup is restored.')).toBeVisible();
  });

  await test.step('start over', async () => {
    await click(home, 'Lock');
    await click(home, 'Forgot your password?');
    await click(home, 'Erase Gloam');
    await expect(formProblem(home)).toContainText('Type the word "erase"');
    await checkScreen(home, 'start-over');
    late = await downloadedBy(home, () => click(home, 'Save a sealed copy first'));
    await home.getByLabel('to confirm').fill('Erase ');
    await click(home, 'Erase Gloam');
    await expect(heading(home, 'Your wallet for Penumbra')).toBeVisible();
    expect(await walletDatabases(home)).toEqual([]);
    await expect.poll(() => home.evaluate(() => chrome.storage.session.get())).toEqual({});
  });

  await test.step('set up from the sealed copy, as Windows saved it again', async () => {
    await click(home, 'Restore a backup');
    await chooseBackup(home, Buffer.from(`\ufeff${late.text.replaceAll('\n', '\r\n')}`, 'utf16le'), TEST_PASSWORD);
    await click(home, 'Continue');
    await expect(formProblem(home)).toContainText('That password is wrong');
    await checkScreen(home, 'onboarding-restore');
    await home.getByLabel('Its password').fill(NEW_PASSWORD);
    await click(home, 'Continue');
    await expect(home.getByLabel("Or another node's URL")).toHaveValue(nodeUrl);
    await finishSetUp(home);
    await untilSynced(home);
    await expect(home.getByRole('main')).toContainText('test_usd');
    await openSetting(home);
    await expect(home.getByRole('main')).toContainText('1 contact');
    await openSetting(home, 'Accounts');
    await expect(home.getByRole('main')).toContainText('Everyday');
  });
});

test('locks itself when the user is away, however busy a site is @ui', async ({ wallet: { context, home }, dapp }) => {
  const deadline = () => home.evaluate(async () => (await chrome.alarms.get('auto-lock'))?.scheduledTime);
  const minutesLeft = async () => Math.ceil(((await deadline()) - Date.now()) / MINUTE);
  const setDeadline = lockAt => home.evaluate(lockAt => chrome.storage.session.set({ lockAt }), lockAt);
  await openSetting(home, 'Auto-lock');
  await expect(home.getByLabel('Lock after')).toHaveValue('15');
  expect([14, 15]).toContain(await minutesLeft());
  await checkScreen(home, 'settings-auto-lock');
  await home.getByLabel('Lock after').selectOption('5 minutes');
  await expect.poll(minutesLeft).toBe(5);

  // As if three minutes had passed. A key pressed in the wallet starts the five again.
  await home.reload();
  await expect(heading(home, 'Auto-lock')).toBeVisible();
  await setDeadline(Date.now() + 2 * MINUTE);
  await home.keyboard.press('Tab');
  await expect.poll(minutesLeft).toBe(5);

  // A site's calls and a restart of the service worker do not.
  const before = await deadline();
  await dapp.call('ViewService', 'balances');
  await killServiceWorker(context);
  await expect(() => dapp.call('ViewService', 'status')).toPass();
  expect(await deadline()).toBe(before);

  await setDeadline(Date.now() + 2000);
  const poll = () => dapp.call('ViewService', 'status').catch(error => error);
  await expect.poll(poll, { intervals: [200] }).toMatchObject({ code: Code.Unauthenticated });
  await expect(heading(home, 'Gloam is locked')).toBeVisible();
  expect(await home.evaluate(() => chrome.storage.session.get('vaultKey'))).toEqual({});
});
