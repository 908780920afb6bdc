// What Home shows of a transaction between its approval and its block.
import { TEST_VALIDATOR } from '@gloam/devnet/accounts';
import { clientsOf } from '@gloam/devnet/test-support/clients';
import { startNodeGateway } from '../../test-support/node-gateway.ts';
import { approveNext, untilNextEpoch } from '../support/actions.ts';
import { click, decide, expect, nextPopup, test } from '../support/fixtures.ts';
import { stranger } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { killServiceWorker } from '../support/service-worker.ts';
import { watchThreads } from '../support/threads.ts';
import { goTo, toolOutcome } from '../support/tools.ts';

const onTheWay = home => home.getByRole('region', { name: 'On the way' });

test('lists a payment that the node keeps back as in doubt, and cancels it for good @ui', async ({
  openWallet,
  nodeUrl,
}) => {
  const gateway = await startNodeGateway(nodeUrl);
  const wallet = await openWallet({ url: gateway.url });
  const { home, context } = wallet;
  const holding = gateway.withhold();
  await goTo(home, '/send');
  await home.getByLabel('To', { exact: true }).fill((await stranger()).address);
  await home.getByLabel('Amount').fill('3');
  await click(home, 'Review');
  await approveNext(wallet);
  await expect.poll(() => holding.kept, { timeout: 90_000 }).not.toEqual([]);

  const threads = await watchThreads(context);
  await threads.evaluate('engine', () => void ((self.realNow = Date.now), (Date.now = () => self.realNow() + 600_000)));
  await expect(home.getByRole('dialog')).toContainText('may still be included');
  await threads.evaluate('engine', () => void (Date.now = self.realNow));
  holding.stop();
  await click(home, 'Dismiss');
  await goTo(home, '/');
  await expect(onTheWay(home)).toContainText(/Send: 3\.00\d+ UM.*In doubt.*Pay again.*Cancel/);
  await checkScreen(home, 'home-in-doubt');

  await click(home, 'Cancel');
  const popup = await nextPopup(context);
  await expect(popup.getByRole('list', { name: 'Warnings' })).toContainText('Only one of the two can be paid');
  await checkScreen(popup, 'approval-cancel', { popup: true });
  await decide(popup, 'Approve');
  await toolOutcome(home);
  await expect(home.getByText('In doubt')).toBeHidden();
  expect((await clientsOf(nodeUrl).tendermint.broadcastTxSync(holding.kept[0])).log).toContain('already spent');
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
  await expect(onTheWay(home)).toContainText(/Failed.*epoch/);
  await checkScreen(home, 'home-stale');
  await click(home, 'Plan it again');
  const again = await nextPopup(context);
  await expect(again.getByRole('region', { name: 'What it does' })).toContainText('Delegate 7 UM');
  await decide(again, 'Deny');
});
