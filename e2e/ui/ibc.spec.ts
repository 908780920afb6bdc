// Shielding and unshielding, on the wallet's own screens.
import { CHANNELS, relayDeposit, relayFailedWithdrawal } from '../../tools/real-node/src/index.ts';
import { approveNext } from '../support/actions.ts';
import { click, expect, test } from '../support/fixtures.ts';
import { hex } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { goTo, toolOutcome } from '../support/tools.ts';

const COUNTERPARTY_ADDRESS = 'cosmos1qypqxpq9qcrsszg2pvxq6rs0zqg3yyc5lzv7xu';

test(
  'shields, unshields, and shows the refund',
  { tag: ['@ui', '@real', '@ibc'] },
  async ({ wallet: { home, context }, nodeUrl }) => {
    await goTo(home, '/shield');
    await expect(home.getByLabel('From', { exact: true }).getByRole('option')).toHaveText([new RegExp(CHANNELS.open)]);
    await expect(home.getByText('become public')).toBeVisible();
    await checkScreen(home, 'shield');
    await home.getByText('If that chain refuses').click();
    await home.getByRole('radio', { name: 'Bech32' }).check();
    await relayDeposit(nodeUrl, { to: await home.getByText(/^penumbracompat1/).innerText(), amount: 321n });
    await home.reload();
    await expect(home.getByRole('status')).toContainText(/^321 base units .* has arrived/);

    await goTo(home, '/unshield');
    await home.getByLabel('Amount').fill('1,25');
    await home.getByLabel('Address on that chain').fill(COUNTERPARTY_ADDRESS.replace('qypq', 'qypp'));
    await click(home, 'Review');
    await expect(home.getByRole('alert')).toContainText('typo');
    await home.getByLabel('Address on that chain').fill(` ${COUNTERPARTY_ADDRESS.toUpperCase()}\n`);
    await home.getByLabel('Memo').fill('Für "Zoë"');
    await home.getByLabel('Save it as').fill('My hub wallet');
    await click(home, 'Review');
    await approveNext({ context }, new RegExp(`1.25 UM to “${COUNTERPARTY_ADDRESS}”`));
    const [id] = await toolOutcome(home);
    const transfer = home.getByRole('region', { name: 'Your transfers' }).getByRole('listitem').first();
    await expect(transfer).toHaveText(/^1\.25 UMTo My hub wallet.*Pending$/, { timeout: 60_000 });
    await click(home, 'Saved');
    await home.getByRole('button', { name: 'My hub wallet' }).click();
    await expect(home.getByLabel('Address on that chain')).toHaveValue(COUNTERPARTY_ADDRESS);
    await checkScreen(home, 'unshield');
    await relayFailedWithdrawal(nodeUrl, { transactionId: hex(id.inner) });

    await expect(transfer).toContainText('Refunded', { timeout: 60_000 });
    await goTo(home, '/history');
    await expect(home.getByRole('listitem')).toContainText([/Refunded 1.25 UM/, /Unshielded 1.25 UM/, /Shielded 321 /]);
  },
);

test('says so when the chain has no channels', { tag: ['@ui', '@devnet'] }, async ({ wallet: { home } }) => {
  for (const route of ['/shield', '/unshield']) {
    await goTo(home, route);
    await expect(home.getByText('No other chain can be reached')).toBeVisible();
  }
});
