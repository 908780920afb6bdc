// What the screens show of a payment, from its approval until it is verified.
import { startDevnet, TEST_VALIDATOR } from '@gloam/devnet';
import { clientsOf } from '@gloam/devnet/test-support/clients';
import { startNodeGateway } from '../../test-support/node-gateway.ts';
import { approveNext, untilNextEpoch } from '../support/actions.ts';
import { click, decide, expect, nextPopup, test } from '../support/fixtures.ts';
import { output, planPayment, stranger } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { killServiceWorker } from '../support/service-worker.ts';
import { watchThreads } from '../support/threads.ts';
import { goTo, toolOutcome } from '../support/tools.ts';

const toCheck = home => home.getByRole('region', { name: 'Payments to check' });
const numberIn = text => parseFloat(text.replaceAll(',', ''));

async function fillInSend(home, amount) {
  await goTo(home, '/send');
  await home.getByLabel('To', { exact: true }).fill((await stranger()).address);
  await home.getByLabel('Amount').fill(amount);
}

test('lists a payment that the node keeps back as in doubt, and cancels it for good @ui @quick', async ({
  openWallet,
  nodeUrl,
}) => {
  const gateway = await startNodeGateway(nodeUrl);
  const wallet = await openWallet({ url: gateway.url });
  const { home, context } = wallet;
  const holding = gateway.withhold();
  await fillInSend(home, '3');
  const balance = numberIn(await home.getByText('UM available').innerText());
  await click(home, 'Review');
  await approveNext(wallet);
  await expect.poll(() => holding.kept, { timeout: 90_000 }).not.toEqual([]);

  await test.step('the money that it holds is not available', async () => {
    await click(home, 'Close');
    await expect(home.getByText('UM available')).toHaveText(
      /^[\d,.]+ UM available\. [\d,.]+ UM held by a waiting payment$/,
    );
    const [available, held] = (await home.getByText('UM available').innerText()).match(/\d[\d,.]*/g).map(numberIn);
    expect(held).toBeGreaterThan(3);
    expect(available + held).toBeCloseTo(balance, 3);
    await click(home, 'Max');
    expect(numberIn(await home.getByLabel('Amount').inputValue())).toBe(available);
    await checkScreen(home, 'send-held');
  });

  const threads = await watchThreads(context);
  await threads.evaluate('engine', () => {
    self.realNow = Date.now;
    Date.now = () => self.realNow() + 600_000;
  });
  await expect(home.getByRole('dialog')).toContainText('could still release it');
  await threads.evaluate('engine', () => void (Date.now = self.realNow));
  holding.stop();
  await checkScreen(home, 'send-in-doubt');
  await click(home, 'Close');

  await goTo(home, '/');
  await expect(toCheck(home)).toContainText(/Send: 3\.00\d+ UM.*To penumbra1.*In doubt.*Pay again.*Cancel/);
  await checkScreen(home, 'home-in-doubt');

  await click(home, 'Cancel payment');
  const popup = await nextPopup(context);
  await expect(popup.getByRole('list', { name: 'Warnings' })).toContainText(/This cancels “Send: 3\.00\d+ UM”/);
  await checkScreen(popup, 'approval-cancel', { popup: true });
  await decide(popup, 'Approve');
  await toolOutcome(home);
  await expect(home.getByText('In doubt')).toBeHidden();
  expect((await clientsOf(nodeUrl).tendermint.broadcastTxSync(holding.kept[0])).log).toContain('already spent');
  gateway.stop();
});

test('says when it no longer finds the money of a payment in doubt, and leads to the scan that does @ui', async ({
  openWallet,
  nodeUrl,
}) => {
  const gateway = await startNodeGateway(nodeUrl);
  const wallet = await openWallet({ url: gateway.url });
  const { home } = wallet;
  gateway.withhold({ code: 1n, log: 'the mempool is full' });
  await fillInSend(home, '3');
  await click(home, 'Review');
  await approveNext(wallet);
  await expect(home.getByRole('dialog')).toContainText('In doubt', { timeout: 90_000 });
  await click(home, 'Close');

  const { syncInfo } = await clientsOf(nodeUrl).tendermint.getStatus({});
  await goTo(home, '/settings/rescan');
  await home.getByLabel('First block').fill(String(syncInfo.latestBlockHeight));
  await click(home, 'Scan again');
  await expect(toCheck(home)).toContainText('Gloam no longer finds the money that this spends');
  await expect(toCheck(home).getByRole('button')).toHaveText(['Dismiss']);
  await checkScreen(home, 'home-money-missing');

  await toCheck(home).getByRole('link', { name: 'Scan from the start' }).click();
  await click(home, 'Scan again');
  await expect(toCheck(home).getByRole('button', { name: 'Pay again' })).toBeVisible();
  await expect(toCheck(home)).not.toContainText('no longer finds');
  gateway.stop();
});

test('offers to plan again what went stale after its page had closed @ui', async ({ wallet, dapp }) => {
  const { home, context } = wallet;
  await goTo(home, '/staking');
  await home.getByRole('region', { name: 'Validators' }).getByRole('button', { name: TEST_VALIDATOR.name }).click();
  await home.getByLabel('Amount to delegate').fill('7');
  await untilNextEpoch(dapp);
  await click(home, 'Review');
  const popup = await nextPopup(context);
  await expect(popup.getByRole('button', { name: 'Approve' })).toBeEnabled();
  await home.goto('about:blank');
  await untilNextEpoch(dapp);
  await decide(popup, 'Approve');
  await killServiceWorker(context);

  await goTo(home, '/');
  await expect(toCheck(home)).toContainText(/Not paid.*epoch/);
  await checkScreen(home, 'home-stale');
  await click(home, 'Plan it again');
  const again = await nextPopup(context);
  await expect(again.getByRole('region', { name: 'What it does' })).toContainText('Delegate 7 UM');
  await decide(again, 'Deny');
});

test('empties a form in every tab once it is approved, and does not disturb typing @ui', async ({ wallet }) => {
  const { home, context } = wallet;
  const other = await context.newPage();
  await goTo(other, '/send');
  await home.bringToFront();
  await fillInSend(home, '2');
  await home.getByLabel('Memo').fill('Rent May');
  for (let i = 0; i < 3; i++) await home.keyboard.press('ArrowLeft');
  await home.keyboard.type('for the whole month of ');
  for (const page of [home, other])
    await expect(page.getByLabel('Memo')).toHaveValue('Rent for the whole month of May');

  await click(home, 'Review');
  await approveNext(wallet);
  await other.bringToFront();
  await expect(other.getByLabel('Amount')).toHaveValue('');
  await other.getByLabel('Memo').fill('Deposit for June');
  await other.reload();
  for (const page of [other, home]) {
    await expect(page.getByLabel('Memo')).toHaveValue('Deposit for June');
    await expect(page.getByLabel('Amount')).toHaveValue('');
    await expect(page.getByLabel('To', { exact: true })).toHaveValue('');
  }
});

test("says what became of a payment whose site's page reloaded during proving @ui", async ({ wallet, dapp }) => {
  const { home } = wallet;
  const { address } = await stranger();
  // Enough outputs that proving outlasts the approval.
  const transactionPlan = await planPayment(dapp, Array(12).fill(output(address, 250_000)));
  await dapp.start('ViewService', 'authorizeAndBuild', { transactionPlan });
  await approveNext(wallet);
  await expect(home.getByRole('region', { name: 'On the way' })).toContainText('Proving');
  await dapp.page.reload();
  await expect(toCheck(home)).toContainText(/3\.0\d+ UM.*127\.0\.0\.1.*Not paid/);
  await checkScreen(home, 'home-site-left');
  await click(home, 'Dismiss');
  await expect(toCheck(home)).toBeHidden();
});

test(
  'offers no retry once a refused payment lands, and tells a block from a proof of it',
  { tag: ['@ui', '@devnet'] },
  async ({ openWallet }) => {
    const devnet = await startDevnet({ blockTimeMs: 0 });
    const gateway = await startNodeGateway(devnet.url);
    const runChain = () => setInterval(() => devnet.produceBlocks(1), 500);
    let blocks = runChain();
    try {
      const wallet = await openWallet({ url: gateway.url });
      const { home, context } = wallet;
      const dialog = home.getByRole('dialog');
      const shop = (await openWallet({ phrase: (await stranger()).phrase, url: devnet.url })).home;
      await goTo(shop, '/receive/request');
      await shop.getByLabel('Amount').fill('3');
      await click(shop, 'Make a link');
      await goTo(home, '/send');
      await home.getByLabel('To', { exact: true }).fill(await shop.getByText(/^penumbra:/).textContent());

      const refusing = gateway.withhold({ code: 1n, log: 'gas prices have risen' });
      await click(home, 'Review');
      await approveNext({ context });
      await expect(dialog).toContainText(/In doubt.*refused.*Pay again/, { timeout: 90_000 });
      await checkScreen(home, 'send-refused');

      // A block is proved by the next one's header, so it stays unverified for as long as the chain stands still.
      clearInterval(blocks);
      refusing.stop();
      const passedOn = clientsOf(devnet.url).tendermint.broadcastTxSync(refusing.kept[0]);
      expect(await passedOn).toMatchObject({ code: 0n });
      const height = devnet.produceBlocks(1);
      const unverified = new RegExp(`In block ${height}\\. (Verifying…|Not verified)`);
      await expect(dialog.getByRole('status')).toHaveText(unverified);
      await expect(dialog.getByRole('button', { name: /again/ })).toBeHidden();
      await expect(dialog.getByRole('button', { name: 'Done' })).toBeVisible();
      await checkScreen(home, 'send-in-block');
      await expect(shop.getByRole('status')).toHaveText('Not verified yetIn a block: 3 UM');
      await checkScreen(shop, 'request-in-block');
      const other = await context.newPage();
      await goTo(other, '/');
      await expect(other.getByRole('region', { name: 'On the way' })).toContainText(unverified);
      await checkScreen(other, 'home-in-block');
      await goTo(other, '/history');
      await expect(other.getByRole('listitem').filter({ hasText: '−3 UM' })).toContainText('Not verified yet');
      await checkScreen(other, 'history-unverified');

      // A node proves only its latest state, so a proof that is asked for later needs later blocks too.
      blocks = runChain();
      await expect(other.getByText('Not verified yet')).toHaveCount(0);
      await expect(dialog.getByRole('status')).toHaveText(`Paid after all, and verified in block ${height}.`);
      await expect(dialog.getByRole('button', { name: /again/ })).toBeHidden();
      await expect(shop.getByRole('status')).toHaveText('PaidReceived 3 UM');
      await home.bringToFront();
      await checkScreen(home, 'send-paid-after-all');
    } finally {
      clearInterval(blocks);
      gateway.stop();
      await devnet.stop();
    }
  },
);
