import { Code } from '@connectrpc/connect';
import { click, decide, expect, nextPopup, test, unlock } from './support/fixtures.ts';
import { authorizeAndBuild, feeOf, output, planPayment, stranger } from './support/payments.ts';
import { failureOf, openPopups } from './support/requests.ts';
import { killServiceWorker } from './support/service-worker.ts';
import { openSetting } from './support/settings.ts';
import { openTestPage, startTestPage } from './support/test-page.ts';

const UUID_ROUTE = /#\/approval\/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const somePlan = async (dapp, amount = 1) => planPayment(dapp, [output((await stranger()).address, amount)]);

test('asks to connect, takes closing as no, and remembers "never ask again"', async ({ wallet, site }) => {
  const { context, home } = wallet;
  const dapp = await openTestPage(context, site.url);
  const routes = new Set();
  for (const answer of [
    popup => decide(popup, 'Deny'),
    popup => popup.close(),
    popup => decide(popup, 'Never ask again'),
  ]) {
    const connecting = failureOf(dapp.connect());
    const popup = await nextPopup(context);
    await expect(popup.getByRole('heading', { level: 1 })).toHaveText(`${site.url} wants to connect`);
    await expect(popup.getByRole('region', { name: 'It will see' })).toContainText('balances');
    expect(popup.url()).toMatch(UUID_ROUTE);
    routes.add(popup.url());
    await answer(popup);
    expect(await connecting).toMatchObject({ cause: 'Denied' });
  }
  expect(routes.size).toBe(3);

  await dapp.page.reload();
  expect(await failureOf(dapp.connect())).toMatchObject({ cause: 'Denied' });
  expect(openPopups(context)).toEqual([]);

  await openSetting(home, 'Sites');
  await click(home, 'Let it ask');
  await expect(home.getByText('No site is connected')).toBeVisible();
  await Promise.all([dapp.connect(), nextPopup(context).then(popup => decide(popup, 'Allow'))]);
  expect(await dapp.state()).toBe('Connected');
});

test('shows the site, each change, each whole address, the memo, the fee and the chain @quick', async ({
  wallet,
  dapp,
  site,
}, testInfo) => {
  const first = await stranger();
  const second = await stranger();
  const memo = { text: '<b>Rent</b> \u202e0001\u202c paid' };
  const plan = await planPayment(dapp, [output(first.address, 1_500_000), output(second.address, 250_000)], { memo });
  const building = failureOf(authorizeAndBuild(dapp, plan));
  const popup = await nextPopup(wallet.context);

  await expect(popup.getByRole('heading', { level: 1 })).toHaveText(`${site.url} wants to send`);
  const total = Number(1_750_000n + feeOf(plan)) / 1e6;
  await expect(popup.getByRole('list', { name: 'Leaves' }).getByRole('listitem')).toContainText([
    `−${total} UMAccount 0`,
  ]);
  const recipients = await popup.getByRole('region', { name: '2 recipients' }).getByRole('listitem').allTextContents();
  expect(recipients.toSorted()).toEqual([`0.25 UM to${second.address}`, `1.5 UM to${first.address}`]);
  await expect(popup.getByRole('region', { name: 'Memo' })).toContainText(/<b>Rent<\/b> .0001. paid/);
  await expect(popup.getByRole('region', { name: 'Memo' })).not.toContainText('\u202e');
  await expect(popup.getByText(`${Number(feeOf(plan)) / 1e6} UM`, { exact: true })).toBeVisible();
  await expect(popup.getByText(plan.transactionParameters.chainId)).toBeVisible();

  // Proving goes on while the user reads, before anything is signed.
  await expect(popup.getByRole('status')).toHaveText('The proofs are ready. Nothing is signed yet.', {
    timeout: 120_000,
  });
  await popup.screenshot({ path: testInfo.outputPath('send.png') });
  await decide(popup, 'Deny');
  expect((await building).message).toBe('[permission_denied] The user denied the transaction.');
});

test('queues requests, from one site or two, and shows one popup at a time', async ({ wallet: { context }, dapp }) => {
  const otherSite = await startTestPage();
  const other = await openTestPage(context, otherSite.url);
  const plan1 = await somePlan(dapp, 1_000_000);
  const plan2 = await somePlan(dapp, 2_000_000);

  const first = failureOf(dapp.call('CustodyService', 'authorize', { plan: plan1 }));
  let popup = await nextPopup(context);
  const second = dapp.call('CustodyService', 'authorize', { plan: plan2 });
  await expect(popup.getByRole('region', { name: 'Recipient' })).toContainText('1 UM');
  await expect(popup.getByRole('button', { name: 'Approve' })).toBeEnabled();
  const third = other.connect();
  expect(openPopups(context)).toHaveLength(1);
  await popup.close();
  expect(await first).toMatchObject({ code: Code.PermissionDenied });

  popup = await nextPopup(context);
  await expect(popup.getByRole('region', { name: 'Recipient' })).toContainText('2 UM');
  expect(openPopups(context)).toHaveLength(1);
  await decide(popup, 'Approve');
  expect((await second).data.spendAuths).toHaveLength(plan2.actions.filter(action => action.spend).length);

  popup = await nextPopup(context);
  await expect(popup.getByRole('heading', { level: 1 })).toContainText(otherSite.url);
  await decide(popup, 'Allow');
  await third;
  await otherSite.stop();
});

test('keeps a request through unlocking', async ({ wallet: { context, home }, site }) => {
  const dapp = await openTestPage(context, site.url);
  await click(home, 'Lock');
  await expect(home.getByRole('heading', { name: 'Gloam is locked' })).toBeVisible();
  const connecting = dapp.connect();
  let popup = await nextPopup(context);
  await expect(popup.getByText(`${site.url} is waiting`)).toBeVisible();
  await unlock(popup);
  await decide(popup, 'Allow');
  await connecting;

  const plan = await somePlan(dapp);
  await click(home, 'Lock');
  await expect(home.getByRole('heading', { name: 'Gloam is locked' })).toBeVisible();
  const signing = dapp.call('CustodyService', 'authorize', { plan });
  popup = await nextPopup(context);
  await expect(popup.getByRole('heading', { name: 'Gloam is locked' })).toBeVisible();
  await unlock(popup);
  await expect(popup.getByRole('region', { name: 'Recipient' })).toBeVisible();

  // Locking hides a request that is on show, and unlocking brings it back.
  await click(home, 'Lock');
  await expect(popup.getByRole('heading', { name: 'Gloam is locked' })).toBeVisible();
  await unlock(popup);
  await decide(popup, 'Approve');
  expect((await signing).data.effectHash).toBeDefined();
});

test('closes the popup of a request that is cancelled, or whose tab or worker is gone', async ({ wallet, dapp }) => {
  const plan = await somePlan(dapp);
  const endings = [call => call.cancel(), () => killServiceWorker(wallet.context), () => dapp.page.close()];
  for (const end of endings) {
    const call = await dapp.start('CustodyService', 'authorize', { plan });
    const popup = await nextPopup(wallet.context);
    await expect(popup.getByRole('button', { name: 'Approve' })).toBeVisible();
    await Promise.all([popup.waitForEvent('close'), end(call)]);
    expect(await failureOf(call.next())).toBeInstanceOf(Error);
  }
});

test('refuses a plan that it cannot explain, with the reason and no popup', async ({ wallet, dapp }) => {
  const plan = await somePlan(dapp);
  const parameters = plan.transactionParameters;
  for (const [changed, reason] of [
    [{ transactionParameters: { ...parameters, chainId: 'another-1' } }, 'for the chain "another-1"'],
    [{ transactionParameters: { ...parameters, fee: { amount: { lo: '1' } } } }, 'does not balance'],
    [{ actions: [...plan.actions, { communityPoolSpend: {} }] }, 'Only a proposal that has passed'],
  ]) {
    await expect(dapp.call('CustodyService', 'authorize', { plan: { ...plan, ...changed } })).rejects.toThrow(reason);
  }
  expect(openPopups(wallet.context)).toEqual([]);
});
