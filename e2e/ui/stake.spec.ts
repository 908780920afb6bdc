// Staking and governance, on the wallet's own screens.
import { TEST_VALIDATOR } from '@gloam/devnet';
import { clientsOf } from '@gloam/devnet/test-support/clients';
import { approveNext, heightOf, parametersOf, untilNextEpoch } from '../support/actions.ts';
import { hurryTo } from '../support/chain.ts';
import { click, expect, test } from '../support/fixtures.ts';
import { checkScreen } from '../support/screens.ts';
import { goTo, startTool, toolOutcome } from '../support/tools.ts';

/** An epoch lasts only seconds here, so it may end under a plan, which the screen then offers to replace. */
async function approveUntilItLands({ home, context }, says) {
  const again = home.getByRole('button', { name: 'Plan it again' });
  for (let tries = 1; tries < 5; tries++) {
    await approveNext({ context }, says);
    await again.or(home.getByRole('button', { name: /^(Done|Dismiss)$/ })).waitFor({ timeout: 120_000 });
    if (!(await again.isVisible())) break;
    await again.click();
  }
  await toolOutcome(home);
}

test('delegates, undelegates all of it, and claims it when it is free', { tag: '@ui' }, async ({ wallet, dapp }) => {
  test.setTimeout(400_000);
  const { home } = wallet;
  const region = name => home.getByRole('region', { name, exact: true });
  await goTo(home, '/staking');
  await region('Validators').getByRole('button', { name: TEST_VALIDATOR.name }).click();
  await expect(home.getByRole('dialog')).toContainText(/active.*3%.*100%/);
  const available = (await home.getByText(/UM available$/).innerText()).replace(' available', '');
  await home.getByLabel('Amount to delegate').fill(available);
  await home.getByRole('button', { name: /^Keep 0\.0\d+ UM$/ }).click();
  await expect(home.getByText('too little for fees')).toBeHidden();
  await home.getByLabel('Amount to delegate').fill('12penumbra');
  await checkScreen(home, 'validator');
  await untilNextEpoch(dapp);
  await click(home, 'Review');
  await approveUntilItLands(wallet, 'Delegate 12 UM');

  await region('Your stake')
    .getByRole('button', { name: /1[12][\d.]* UM/ })
    .click();
  await home.getByRole('radio', { name: 'Undelegate' }).check();
  await home.getByLabel('Amount to undelegate').fill('500');
  await click(home, 'Review');
  await expect(home.getByRole('alert')).toContainText('is staked with this validator');
  await click(home, 'Max');
  await untilNextEpoch(dapp);
  await click(home, 'Review');
  await approveUntilItLands(wallet, 'Undelegate');
  await expect(region('Your stake')).toContainText('Nothing staked');
  await expect(region('Unbonding')).toContainText(/Free in about \d+ (s|min)/);
  await checkScreen(home, 'staking');

  hurryTo((await heightOf(dapp)) + Number((await parametersOf(dapp)).stakeParams.unbondingDelay));
  await goTo(home, '/');
  await region('On the way').getByRole('link', { name: 'ready to claim' }).click({ timeout: 120_000 });
  await click(home, 'Claim');
  await approveUntilItLands(wallet, /Claim 1[12][\d.]* UM/);
  await expect(region('Unbonding')).toBeHidden();
});

test(
  'reads a proposal, votes on it, sees the tally, and claims the deposit',
  { tag: '@ui' },
  async ({ openWallet, nodeUrl }) => {
    test.setTimeout(400_000);
    const wallet = await openWallet({ phrase: TEST_VALIDATOR.phrase });
    const { home } = wallet;
    const Title = `Shorter epochs, take ${test.info().retry + 1}`;
    await startTool(home, 'Submit a proposal', {
      Title,
      Description: '<b>Stake</b> would come back sooner.\n\nNothing else changes.',
    });
    await approveUntilItLands(wallet, Title);
    await checkScreen(home, 'tool');

    await goTo(home, '/governance');
    await home.getByRole('link', { name: Title }).click();
    await expect(home.getByText('<b>Stake</b> would come back sooner.')).toBeVisible();
    const tally = home.getByRole('region', { name: 'Tally' });
    await expect(tally).toContainText('0% of the stake has voted, and 40% must');
    await click(home, 'Review');
    await expect(home.getByRole('alert')).toHaveText('Choose yes, no or abstain.');
    await home.getByRole('radio', { name: 'Yes' }).check();
    await click(home, 'Review');
    await approveUntilItLands(wallet, /yes/i);
    await expect(tally).toContainText(/Yes 100% 25,\d{3}[\d.]* UM/, { timeout: 60_000 });
    await home.reload();
    await expect(home.getByText(/^You voted yes, with 25,\d{3}[\d.]* UM\.$/)).toBeVisible();
    await expect(home.getByRole('radio', { name: 'Yes' })).toBeHidden();
    await checkScreen(home, 'proposal');

    hurryTo((await clientsOf(nodeUrl).governance.proposalData({})).endBlockHeight + 1n);
    await home.getByRole('button', { name: 'Claim your deposit' }).click({ timeout: 200_000 });
    await approveUntilItLands(wallet, 'deposit of 10 UM');
    await home.getByRole('link', { name: 'Go back' }).click();
    await expect(home.getByRole('link', { name: Title })).toContainText('Passed');
    await checkScreen(home, 'governance');
  },
);
