import { randomBytes } from 'node:crypto';
import { Code } from '@connectrpc/connect';
import { PROMPT_LIMITS } from '@gloam/wallet';
import { amount, GN, land, plan, view } from './support/actions.ts';
import { click, decide, expect, nextPopup } from './support/fixtures.ts';
import { balancesOf, output, planPayment, stranger, UM } from './support/payments.ts';
import { failureOf, openPopups } from './support/requests.ts';
import { checkScreen } from './support/screens.ts';
import { sendCommand } from './support/channel.ts';
import { openSetting } from './support/settings.ts';
import { openTestPage, startTestPage } from './support/test-page.ts';
import { test } from './support/two-accounts.ts';

const authorize = (dapp, plan) => failureOf(dapp.call('CustodyService', 'authorize', { plan }, { timeoutMs: 0 }));
const warningsIn = popup => popup.getByRole('list', { name: 'Warnings' }).getByRole('listitem');
const region = (popup, name) => popup.getByRole('region', { name });

async function endOf(stream) {
  for (;;) {
    const next = await failureOf(stream.next());
    if (next instanceof Error) return next.message;
  }
}

test('the popup explains, warns, arms late, and stops a site that keeps asking @ui @devnet', async ({
  wallet,
  dapp,
  site,
}) => {
  test.setTimeout(400_000);
  const { context, home } = wallet;
  const { address } = await stranger();
  const plain = await planPayment(dapp, [output(address, 1_000_000)]);
  async function shown(plan, look) {
    const asking = authorize(dapp, plan);
    const popup = await nextPopup(context);
    await look(popup);
    await decide(popup, 'Deny');
    expect(await asking).toMatchObject({ code: Code.PermissionDenied });
  }

  await test.step('a payment with a high fee, a memo that reorders, and a second account', async () => {
    const returnAddress = (await view(dapp, 'addressByIndex', { addressIndex: { account: 2 } })).address;
    const request = {
      outputs: [output(address, 12_500_000)],
      memo: { text: 'Invoice \u202e9001\u200b', returnAddress },
      manualFee: { amount: amount(3_000_000) },
    };
    await shown(await plan(dapp, request), async popup => {
      await expect(popup.getByRole('list', { name: 'Leaves' })).toContainText(/^−15.5 UMAccount 0 · [\d.,]+ UM after$/);
      await expect(popup.getByRole('heading')).toHaveText([
        `${site.url} wants to send`,
        'Leaves',
        'Recipient',
        'Memo',
        'What it does',
        'What the public will see',
      ]);
      await expect(warningsIn(popup)).toHaveText([/3 UM is unusually high/]);
      await expect(popup.getByRole('list', { name: 'Notes' }).getByRole('listitem')).toContainText([
        'accounts 0 and 2',
        'not in your contacts',
      ]);
      await checkScreen(popup, 'approval-warnings', { popup: true });
      await popup.getByText('The raw plan').click();
      await expect(popup.locator('pre')).toContainText('Invoice \\u202e9001\\u200b');
      expect(await popup.locator('body').textContent()).not.toMatch(/[\u202e\u200b]/);
    });
  });

  await test.step('a contact is named, and Approve arms only while the window has the focus', async () => {
    await sendCommand(home, 'saveContact', { name: 'Corner shop', address });
    await shown(plain, async popup => {
      await expect(region(popup, 'Recipient')).toContainText('1 UM to your contact Corner shop');
      await expect(popup.getByRole('list', { name: /Warnings|Notes/ })).toHaveCount(0);
      const approve = popup.getByRole('button', { name: 'Approve' });
      await expect(approve).toBeEnabled();
      await checkScreen(popup, 'approval-send', { popup: true });
      // Playwright makes every page believe that it has the focus, so the loss of it is played here.
      await popup.evaluate(`document.hasFocus = () => false; dispatchEvent(new Event('blur'))`);
      await expect(approve).toBeDisabled();
      await popup.evaluate(`delete document.hasFocus; dispatchEvent(new Event('focus'))`);
      await expect(approve).toBeEnabled();
    });
  });

  await test.step('a position below the market, and a swap with its estimate', async () => {
    const selling = (p, q) => ({
      phi: { pair: { asset1: UM, asset2: GN }, component: { p: amount(p), q: amount(q) } },
      nonce: randomBytes(32).toString('base64'),
      reserves: { r1: amount(0), r2: amount(20_000_000) },
    });
    // It buys UM at 4 gn.
    await land(wallet, dapp, { positionOpens: [{ position: selling(4, 1) }] });
    const position = { ...selling(1, 1), reserves: { r1: amount(5_000_000), r2: amount(0) } };
    await shown(await plan(dapp, { positionOpens: [{ position }] }), async popup => {
      await expect(warningsIn(popup)).toHaveText([
        /buys gn at 1 UM, but the market asks 0.25 UM. You would give away up to 3.75 UM/,
      ]);
      await checkScreen(popup, 'approval-position', { popup: true });
    });
    await shown(
      await plan(dapp, { swaps: [{ value: output(address, 1_000_000).value, targetAsset: GN }] }),
      async popup => {
        await expect(popup.getByRole('list', { name: 'Arrives' })).toContainText(/About [\d.]+ gn/);
        await expect(region(popup, 'What the public will see')).toContainText("The swap's amount and its two assets");
        await checkScreen(popup, 'approval-swap', { popup: true });
      },
    );
  });

  await test.step('a flood gets a few popups, each with a way to end it, and the rest are refused', async () => {
    // An approval clears the denials above.
    await Promise.all([
      dapp.call('CustodyService', 'confirmAddress'),
      nextPopup(context).then(popup => decide(popup, 'It matches')),
    ]);
    const flood = Array.from({ length: PROMPT_LIMITS.perSite + 3 }, () =>
      failureOf(dapp.call('CustodyService', 'confirmAddress')),
    );
    for (let i = 0; i < PROMPT_LIMITS.perSite; i++) {
      const popup = await nextPopup(context);
      await expect(popup.getByRole('button', { name: 'It matches' })).toBeVisible();
      await expect(popup.getByRole('button', { name: 'Disconnect and block this site' })).toHaveCount(Math.min(i, 1));
      await decide(popup, 'Deny');
    }
    const codes = (await Promise.all(flood)).map(({ code }) => code);
    expect(codes.filter(code => code === Code.ResourceExhausted)).toHaveLength(3);
    expect(await dapp.page.evaluate('provider.requestAddress().catch(error => error.cause)')).toBe('Denied');
    expect(openPopups(context)).toEqual([]);
  });

  await test.step('a name that imitates another shows in punycode', async () => {
    // The loopback server answers for the made-up host.
    await context.route(/^https:/, async route => {
      await route.fulfill({ response: await context.request.get(site.url + new URL(route.request().url()).pathname) });
    });
    const twin = await openTestPage(context, 'https://v\u0435il.test');
    const connecting = failureOf(twin.connect());
    const popup = await nextPopup(context);
    await expect(popup.getByRole('heading', { level: 1 })).toHaveText('https://xn--vil-rdd.test wants to connect');
    await expect(popup.getByText('may look like another site')).toBeVisible();
    await checkScreen(popup, 'approval-punycode', { popup: true });
    await decide(popup, 'Never ask again');
    await connecting;
  });
});

test('a grant covers chosen accounts of one wallet, and a change ends what is open @ui @devnet', async ({
  wallet,
  dapp,
  site,
}) => {
  const { context, home } = wallet;
  await sendCommand(home, 'saveAccount', { index: 1, name: 'Spending' });
  const otherSite = await startTestPage();
  const guest = await openTestPage(context, otherSite.url);
  const accountsSeenBy = async page => [...new Set(Object.keys(await balancesOf(page)).map(key => key.split('/')[0]))];
  const fromAccount1 = async () =>
    plan(guest, { source: { account: 1 }, outputs: [output((await stranger()).address, 1)] });
  const rowOf = url => home.getByRole('listitem').filter({ hasText: url });

  await test.step('a site that may only view one account', async () => {
    const connecting = guest.connect();
    const popup = await nextPopup(context);
    await expect(popup.getByLabel('All accounts')).toBeChecked();
    await checkScreen(popup, 'approval-connect', { popup: true });
    await popup.getByLabel('Only view').check();
    await popup.getByRole('radio', { name: 'Chosen accounts' }).check();
    await popup.getByLabel('Account 0').uncheck();
    await expect(popup.getByRole('button', { name: 'Allow' })).toBeDisabled();
    await popup.getByLabel('Spending (account 1)').check();
    await checkScreen(popup, 'approval-connect-chosen', { popup: true });
    await decide(popup, 'Allow');
    await connecting;

    expect(await accountsSeenBy(guest)).toEqual(['1']);
    const whole = await view(dapp, 'notes');
    const part = await view(guest, 'notes');
    expect(part.map(({ noteRecord }) => noteRecord.noteCommitment)).toEqual(
      whole.flatMap(({ noteRecord }) => (noteRecord.addressIndex.account === 1 ? noteRecord.noteCommitment : [])),
    );
    await expect(view(guest, 'addressByIndex')).rejects.toThrow('not given account 0');
    expect((await authorize(guest, await fromAccount1())).message).toContain('may only view');
    expect(openPopups(context)).toEqual([]);
  });

  await test.step('the settings widen it, and narrow it under an open stream and an open popup', async () => {
    await openSetting(home, 'Sites');
    await expect(rowOf(otherSite.url)).toContainText('Only views · Spending (account 1)');
    await checkScreen(home, 'settings-sites');
    async function choose(url, name) {
      await rowOf(url).getByRole('button', { name: 'Change access' }).click();
      await home.getByRole('radio', { name }).check();
      if (url === site.url) await checkScreen(home, 'settings-sites-change');
      await click(home, 'Save');
      await expect(home.getByRole('dialog')).toBeHidden();
    }
    await choose(otherSite.url, 'View and ask to sign');
    const signing = authorize(guest, await fromAccount1());
    const popup = await nextPopup(context);
    await expect(popup.getByRole('list', { name: 'Leaves' })).toContainText('Spending (account 1)');
    await Promise.all([popup.waitForEvent('close'), choose(otherSite.url, 'Only view')]);
    expect(await signing).toMatchObject({ code: Code.PermissionDenied });

    const stream = await dapp.start('ViewService', 'transactionInfo', {}, { headers: { 'gloam-follow': 'true' } });
    await stream.next();
    await choose(site.url, 'Chosen accounts');
    expect(await endOf(stream)).toMatch(/^\[permission_denied\]/);
    expect(await accountsSeenBy(dapp)).toEqual(['0']);
    expect(await dapp.state()).toBe('Connected');
  });

  await test.step('looking at another wallet leaves each site on its own, with what it has asked', async () => {
    const signing = authorize(dapp, await planPayment(dapp, [output((await stranger()).address, 1)]));
    const popup = await nextPopup(context);
    await expect(popup.getByRole('button', { name: 'Approve' })).toBeVisible();
    await sendCommand(home, 'addWallet', { phrase: (await stranger()).phrase, isNew: true, name: 'Other' });
    await expect(home.getByRole('banner')).toContainText('Other');
    await decide(popup, 'Approve');
    expect(await signing).toHaveProperty('succeededWith.data.spendAuths');
    expect(await dapp.state()).toBe('Connected');
    expect(await accountsSeenBy(guest)).toEqual(['1']);
  });
  await otherSite.stop();
});
