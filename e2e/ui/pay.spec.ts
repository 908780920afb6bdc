// Sending, receiving, contacts and history, on the wallet's own screens.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { approveNext } from '../support/actions.ts';
import { click, decide, expect, nextPopup, test } from '../support/fixtures.ts';
import { hex, stranger } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { goTo, toolOutcome } from '../support/tools.ts';

const shownAddress = page => page.getByRole('region', { name: 'Address' }).getByText(/^penumbra1/);
const account = (page, name = 'Account 0') => page.getByRole('region', { name, exact: true });

test('pays a contact at a fresh address, who sends all of it back', { tag: '@ui' }, async ({ wallet, openWallet }) => {
  test.setTimeout(360_000);
  const { phrase, address: main } = await stranger();
  const payee = await openWallet({ phrase });
  const { home, context } = wallet;
  let fresh, id;

  await test.step('an empty wallet says what to do next', async () => {
    await expect(shownAddress(payee.home)).toHaveText(main);
    await checkScreen(payee.home, 'home-empty');
    await goTo(payee.home, '/send');
    await expect(payee.home.getByText('Nothing to send yet')).toBeVisible();
    await goTo(payee.home, '/history');
    await expect(payee.home.getByText('Nothing has happened yet')).toBeVisible();
  });

  await test.step('a fresh address is recognised by its wallet alone', async () => {
    await goTo(payee.home, '/receive');
    await expect(shownAddress(payee.home)).toHaveText(main);
    await click(payee.home, 'New address');
    await expect(shownAddress(payee.home)).not.toHaveText(main);
    fresh = await shownAddress(payee.home).innerText();
    await checkScreen(payee.home, 'receive');
    for (const [page, answer] of [
      [payee.home, 'Yes. It is a one-time address of Account 0.'],
      [home, 'No. It is not an address of this wallet.'],
    ]) {
      await goTo(page, '/receive/check');
      await page.getByLabel('Address').fill(` ${fresh.slice(0, 70)}\n${fresh.slice(70)} `.toUpperCase());
      await click(page, 'Check');
      await expect(page.getByRole('status')).toHaveText(answer);
    }
    await checkScreen(home, 'check-address');
  });

  await test.step('a contact is saved', async () => {
    await goTo(home, '/contacts');
    await click(home, 'Add a contact');
    await home.getByLabel('Name').fill('Café till');
    await home.getByLabel('Address').fill('cosmos1qypqxpq9qcrsszg2pvxq6rs0zqg3yyc5lzv7xu');
    await click(home, 'Save');
    await expect(home.getByRole('alert')).toContainText('an address of another chain');
    await home.getByLabel('Address').fill(fresh);
    await click(home, 'Save');
    await expect(home.getByRole('listitem')).toContainText('Café till');
    await checkScreen(home, 'contacts');
  });

  await test.step('bad amounts and a denial lose nothing that was typed', async () => {
    await goTo(home, '/send');
    await click(home, 'Contacts');
    await home.getByRole('button', { name: 'Café till' }).click();
    await home.getByLabel('Memo').fill('=1+1');
    await home.getByLabel('Amount').fill('5 000 000');
    await click(home, 'Review');
    await expect(home.getByRole('alert')).toContainText(/holds .* UM, but this needs 5,000,000/);
    await home.getByLabel('Amount').fill('2,500');
    await click(home, 'I mean 2.5');
    await home.getByText('Fee: low').click();
    await home.getByRole('radio', { name: 'High' }).check();
    await click(home, 'Review');
    await decide(await nextPopup(context), 'Deny');
    await expect(home.getByRole('alert')).toContainText('denied');
    await click(home, 'Dismiss');
    await expect(home.getByText('Your contact Café till')).toBeVisible();
    await checkScreen(home, 'send');
  });

  await test.step('the payment goes through from the keyboard', async () => {
    await home.getByLabel('Memo').press('Enter');
    await approveNext({ context });
    await expect(home.getByRole('status')).toHaveText(/^Paid, and verified in block \d/, { timeout: 120_000 });
    await checkScreen(home, 'sent');
    [id] = await toolOutcome(home);
    await expect(home.getByLabel('Amount')).toHaveValue('');
    await goTo(payee.home, '/');
    await expect(account(payee.home)).toContainText('2.5 UM');
  });

  await test.step('history finds it, and its export keeps the memo as text', async () => {
    await goTo(home, '/history');
    await home.getByLabel('Search').fill('CAFE');
    await expect(home.getByRole('listitem')).toHaveText([/Sent to Café till.*=1\+1−2\.5 UM$/]);
    await click(home, 'Export');
    await checkScreen(home, 'export');
    const [file] = await Promise.all([home.waitForEvent('download'), click(home, 'Export 1 entry')]);
    const [row, ...others] = parse(readFileSync(await file.path()), { bom: true, columns: true });
    expect(others).toEqual([]);
    expect(row).toMatchObject({
      Transaction: hex(id.inner),
      Sent: '2.5',
      'Sent asset': 'UM',
      Contacts: 'Café till',
      Recipients: fresh,
      Memo: "'=1+1",
    });
    await home.getByRole('listitem').getByRole('button').click();
    await expect(home.getByRole('dialog')).toContainText(new RegExp(`Time.*${fresh}.*${hex(id.inner)}`));
    await checkScreen(home, 'history-details');
    await home.getByLabel('Your note').fill('Deductible lunch');
    await click(home, 'Save the note');
    await home.getByLabel('Search').fill('deductible');
    await expect(home.getByRole('listitem')).toHaveText([/Note: Deductible lunch/]);
    await click(home, 'Filter');
    await home.getByLabel('Kind').selectOption('Swaps');
    await expect(home.getByText('Nothing matches')).toBeVisible();
    await checkScreen(home, 'history-filters');
  });

  await test.step('Max leaves nothing, also when the page that began it closes, as the toolbar does', async () => {
    await goTo(home, '/receive');
    await goTo(payee.home, '/send');
    await payee.home.getByLabel('To', { exact: true }).fill(await shownAddress(home).innerText());
    await payee.home.getByLabel('Memo').fill('Returned with thanks');
    await click(payee.home, 'Max');
    await click(payee.home, 'Review');
    const popup = await nextPopup(payee.context);
    await payee.home.goto('about:blank');
    await decide(popup, 'Approve');
    await goTo(payee.home, '/');
    expect(await toolOutcome(payee.home)).toHaveLength(1);
    await expect(payee.home.getByText('Nothing yet')).toBeVisible();
  });

  await test.step('the contact is removed', async () => {
    await goTo(home, '/contacts');
    await home.getByRole('button', { name: 'Café till' }).click();
    await click(home, 'Remove…');
    await click(home, 'Remove');
    await expect(home.getByText('No contacts yet')).toBeVisible();
  });
});
