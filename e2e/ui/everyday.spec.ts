// Money that reads well, and the traps of daily use.
import { EXTENSION_ORIGIN } from '@gloam/extension/contracts/origin';
import { readFileSync } from 'node:fs';
import { allocationsFor, defaultGenesis, startDevnet, TEST_ACCOUNTS, TEST_VALIDATOR } from '@gloam/devnet';
import { generatePhrase } from '@gloam/protocol';
import { serviceWorkerOf } from '@gloam/testkit/browser';
import { click, decide, nextPopup, unlock } from '@gloam/testkit/wallet-driver';
import { expect } from '@playwright/test';
import { parse } from 'csv-parse/sync';
import { approveNext } from '../support/actions.ts';
import { FUNDED_PHRASE } from '../support/chain.ts';
import { test } from '../support/fixtures.ts';
import { stranger } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { killServiceWorker } from '../support/service-worker.ts';
import { follow, openSetting } from '../support/settings.ts';
import { goTo, pickAsset, toolOutcome } from '../support/tools.ts';

const account = (page, name = 'Account 0') => page.getByRole('region', { name, exact: true });

async function withRichWallet(openWallet, options, use) {
  const junk = Array.from({ length: 300 }, (_, i) => ({ denom: `transfer/channel-9/junk${i}`, amount: 5n }));
  const stake = { denom: `udelegation_${TEST_VALIDATOR.identityKey}`, amount: 7_000_000n };
  const allocations = [
    ...(await allocationsFor(FUNDED_PHRASE, [...junk, { denom: 'wtest_usd', amount: 18_799_999_999_999_999_999n }])),
    ...(await allocationsFor(FUNDED_PHRASE, [stake, { denom: 'upenumbra', amount: 1_234_567_891n }], 1)),
    ...(await allocationsFor(FUNDED_PHRASE, [{ denom: 'ugm', amount: 3_000_000n }], 3)),
  ];
  const devnet = await startDevnet({ genesis: defaultGenesis({ allocations }) });
  await use(await openWallet({ url: devnet.url, ...options }), devnet).finally(devnet.stop);
}

test('a full wallet is short, exact one step away, and can be hidden', { tag: ['@ui', '@devnet'] }, ({ openWallet }) =>
  withRichWallet(openWallet, {}, async ({ home, context }, devnet) => {
    await expect(account(home).getByRole('listitem')).toHaveCount(5);
    await expect(account(home)).toContainText(/1,018\.79 test_usd.*300 unknown assets/);
    await checkScreen(home, 'home-full');
    expect(
      await home.evaluate(
        `document.fonts.check('1em "Inter Variable"') && [...document.fonts].some(font => font.status === 'loaded')`,
      ),
    ).toBe(true);

    await account(home)
      .getByRole('link', { name: /test_usd/ })
      .click();
    await expect(home.getByRole('region', { name: 'Balance' })).toHaveText('1,018.799999999999999999 test_usd');
    await expect(home.getByRole('list', { name: 'Entries' }).getByRole('listitem')).toHaveCount(2);
    await checkScreen(home, 'asset');

    await test.step('links keep their account', async () => {
      await goTo(home, '/');
      await account(home, 'Account 1')
        .getByRole('link', { name: /Staked with/ })
        .click();
      await expect(home.getByRole('combobox', { name: 'Account' })).toHaveValue('1');
      await expect(home.getByRole('region', { name: 'Your stake' })).toContainText(/7[\d.]* UM/);
      await goTo(home, '/');
      await account(home, 'Account 3').getByRole('link', { name: /gm/ }).click();
      // Home has a link to Send too.
      await home.getByRole('heading', { name: 'gm', exact: true }).waitFor();
      await home.getByRole('main').getByRole('link', { name: 'Send' }).click();
      await expect(home.getByLabel('From')).toHaveValue('3');
      await expect(home.getByLabel('Asset')).toHaveText('gm');
    });

    await test.step('all of Send is in view in the popup', async () => {
      await home.setViewportSize({ width: 380, height: 600 });
      const [button, tabs] = await Promise.all(
        [home.getByRole('button', { name: 'Review' }), home.getByRole('navigation', { name: 'Screens' })].map(part =>
          part.boundingBox(),
        ),
      );
      expect(button.y + button.height).toBeLessThanOrEqual(tabs.y);
      await checkScreen(home, 'send-accounts');
    });

    await test.step('accounts with money are listed, and a new one takes an unused number', async () => {
      await openSetting(home, 'Accounts');
      await expect(home.getByRole('list', { name: 'Accounts' }).getByRole('listitem')).toHaveText([
        /Number 0/,
        /Number 1/,
        /Number 3/,
      ]);
      await click(home, 'Add an account');
      await expect(home.getByLabel('Number', { exact: true })).toHaveValue('2');
      await home.keyboard.press('Escape');
    });

    await test.step('a move offers UM for fees', async () => {
      await goTo(home, '/send/move');
      await home.getByLabel('To', { exact: true }).selectOption('3');
      await pickAsset(home, 'Asset', 'gn');
      await home.getByLabel('Amount').fill('٥٫٥');
      await expect(home.getByLabel(/Also move 0\.0\d+ UM for fees/)).toBeChecked();
      await checkScreen(home, 'move');
      await click(home, 'Review');
      await approveNext({ context }, /Move 5\.5 gn to your account 3/);
      await toolOutcome(home);
      await goTo(home, '/');
      await expect(account(home, 'Account 3')).toContainText(/5\.5 gn/);
      await expect(account(home, 'Account 3')).toContainText(/0\.0\d+ UM/);
    });

    await test.step('the badge counts a payment while the service worker sleeps, until Home is seen', async () => {
      await home.goto('about:blank');
      await killServiceWorker(context);
      await fetch(`${devnet.url}/faucet`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ address: TEST_ACCOUNTS[0].address }),
      });
      // A page of the extension that is not the wallet's, and so wakes nothing.
      await home.goto(`${EXTENSION_ORIGIN}/manifest.json`);
      const badge = () => home.evaluate(() => chrome.action.getBadgeText({}));
      await expect.poll(badge).toMatch(/^[1-9]$/);
      await goTo(home, '/');
      await expect(home.getByRole('region', { name: 'New' })).toContainText('Received');
      await expect.poll(badge).toBe('');
    });

    await click(home, 'Hide balances');
    await expect(account(home, 'Account 1')).toContainText('•••• UM');
    expect(await home.getByRole('main').innerHTML()).not.toMatch(/1,234|1,018/);
    await checkScreen(home, 'home-hidden');
  }),
);

test("numbers follow the browser's language, and so does the export", { tag: ['@ui', '@devnet'] }, ({ openWallet }) =>
  withRichWallet(openWallet, { locale: 'de-DE' }, async ({ home }) => {
    await expect(account(home, 'Account 1')).toContainText('1.234,56 UM');
    await goTo(home, '/history');
    await click(home, 'Filter');
    await home.getByLabel('Account').selectOption('1');
    await click(home, 'Export');
    const [file] = await Promise.all([home.waitForEvent('download'), click(home, 'Export 2 entries')]);
    expect(parse(readFileSync(await file.path()), { bom: true, columns: true, delimiter: ';' })).toContainEqual(
      expect.objectContaining({ Received: '1234,567891', 'Received asset': 'UM' }),
    );
  }),
);

test(
  'a form lasts until it is sent or the wallet locks, and takes no secret',
  { tag: '@ui' },
  async ({ wallet: { home, context } }) => {
    const { address } = await stranger();
    const to = home.getByLabel('To', { exact: true });
    const amount = home.getByLabel('Amount');
    const memo = home.getByLabel('Memo');
    await goTo(home, '/send');
    await to.fill(`Address: ${address}`);
    await amount.fill('1.5');
    await memo.fill(generatePhrase());
    await click(home, 'Review');
    await expect(home.getByRole('alert')).toContainText('looks like a recovery phrase');
    await memo.fill('Lunch money');

    // The toolbar's popup opens on the form.
    await (await serviceWorkerOf(context)).evaluate(() => chrome.action.openPopup());
    const typedInPopup = () =>
      home.evaluate(() =>
        chrome.extension
          .getViews({ type: 'popup' })
          .flatMap(view => [...view.document.querySelectorAll('main input[inputmode]')].map(({ value }) => value)),
      );
    await expect.poll(typedInPopup).toEqual(['1.5']);
    await home.evaluate(() => chrome.extension.getViews({ type: 'popup' })[0].close());

    await click(home, 'Review');
    const popup = await nextPopup(context);
    await click(home, 'Close');
    await expect(amount).toHaveValue('1.5');
    await decide(popup, 'Approve');
    await expect(amount).toHaveValue('');
    await toolOutcome(home);

    await amount.fill('7');
    await home.reload();
    await expect(amount).toHaveValue('7');
    await click(home, 'Lock');
    await unlock(home);
    await expect(amount).toHaveValue('');
  },
);

test(
  'a new phrase outlasts a lock, and an import is read from among other text',
  { tag: ['@ui', '@devnet'] },
  async ({ wallet: { home } }) => {
    await goTo(home, '/settings/wallets/add');
    await follow(home, 'Create a wallet');
    const words = home.getByRole('list', { name: 'Recovery phrase' }).getByRole('listitem');
    await expect(words).toHaveCount(12);
    const written = await words.allTextContents();
    await click(home, 'Lock');
    await unlock(home);
    await expect(words).toHaveText(written);
    await click(home, 'Back');
    await expect(home.getByRole('dialog')).toContainText('that paper is void');
    await click(home, 'Give it up');

    const { phrase } = TEST_ACCOUNTS[1];
    await follow(home, 'Import a wallet');
    await home
      .getByLabel('Recovery phrase')
      .fill(`My backup:\n${phrase.toUpperCase().replace(/(\w{4})\w+/g, '$1')}\nDo not share it.`);
    await home.getByLabel('First block').fill('٢');
    await click(home, 'Continue');
    await expect(words).toHaveText(phrase.split(' '));
    await checkScreen(home, 'import-confirm');
    await click(home, 'These are my words');
    await click(home, 'Add the wallet');

    await expect(home.getByText('Gloam skipped the blocks before 2')).toBeVisible();
    await checkScreen(home, 'home-skipped');
    await home.getByRole('link', { name: 'Scan from the start' }).click();
    await click(home, 'Scan again');
    await expect(account(home)).toContainText('UM');
  },
);
