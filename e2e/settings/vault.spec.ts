import { serviceWorkerOf } from '@gloam/testkit/browser';
import { click, expect, test, unlock, untilSynced } from '../support/fixtures.ts';
import { checkScreen } from '../support/screens.ts';
import { formProblem, heading, openSetting, walletDatabases } from '../support/settings.ts';

test('loses nothing to a refused write, a damaged vault or a newer one @ui @faults', async ({ openWallet }) => {
  const { context, home } = await openWallet({ imported: true });
  const stored = () => home.evaluate(() => chrome.storage.local.get());
  const store = vault => home.evaluate(vault => chrome.storage.local.set({ vault }), vault);
  const databases = await walletDatabases(home);

  await test.step('a refused write', async () => {
    const before = await stored();
    await openSetting(home, 'Wallets', 'Wallet 1');
    await home.getByLabel('Name').fill('Main');
    const worker = await serviceWorkerOf(context);
    await worker.evaluate(() => {
      const { set } = chrome.storage.local;
      chrome.storage.local.set = () => {
        chrome.storage.local.set = set;
        return Promise.reject(new Error('IO error: FILE_ERROR_NO_SPACE'));
      };
    });
    await click(home, 'Rename');
    await expect(formProblem(home)).toContainText('refused to store this, so nothing was changed');
    expect(await stored()).toEqual(before);
    await click(home, 'Rename');
    await expect(heading(home, 'Main')).toBeVisible();
  });

  const { vault } = await stored();
  const damaged = { ...vault, sealedKey: vault.sealedKey.replace(/^..../, 'AAAA') };

  await test.step('a newer vault', async () => {
    await store({ format: 3 });
    await expect(heading(home, 'Update Gloam')).toBeVisible();
    await expect(home.getByRole('button')).toHaveText(['Help']);
    await checkScreen(home, 'vault-newer');
    expect((await stored()).vault).toEqual({ format: 3 });
  });

  await test.step('one damaged copy', async () => {
    await store(damaged);
    await expect(home.getByRole('button', { name: 'Use the second copy' })).toBeVisible();
    await checkScreen(home, 'vault-damaged');
    await unlock(home);
    await expect(heading(home, 'Main')).toBeVisible();
    await untilSynced(home);
    expect(Object.values(await stored())).toEqual(expect.arrayContaining([vault, { damaged }]));
  });

  await test.step('no whole copy', async () => {
    await home.evaluate(() => new Promise(resolve => (indexedDB.deleteDatabase('vault-copy').onsuccess = resolve)));
    await store('damaged again');
    await expect(home.getByText('Neither of its two copies')).toBeVisible();
    await checkScreen(home, 'vault-lost');
    await click(home, 'Start over');
    await home.getByLabel('to confirm').fill('erase');
    await click(home, 'Erase Gloam');
    await expect(heading(home, 'Your wallet for Penumbra')).toBeVisible();
    expect(Object.values(await stored())).toEqual(expect.arrayContaining([{ damaged }, { damaged: 'damaged again' }]));
    expect(await walletDatabases(home)).toEqual(databases);
  });
});
