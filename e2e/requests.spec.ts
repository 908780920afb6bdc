/* global provider -- set by the test page */
import { parseAddress } from '@gloam/protocol';
import { checkScreen } from './support/screens.ts';
import { decide, expect, nextPopup } from './support/fixtures.ts';
import { hex, stranger } from './support/payments.ts';
import { openTestPage, startTestPage } from './support/test-page.ts';
import { test } from './support/two-accounts.ts';

/** All that the page can see of an outcome. `window.settled` tells whether there is one yet. */
const ask = ({ page }, method, request) =>
  page.evaluate(
    ([method, request]) => {
      window.settled = false;
      return provider[method](request)
        .then(
          result => ({ result }),
          ({ name, message, cause }) => ({ name, message, cause }),
        )
        .finally(() => (window.settled = true));
    },
    [method, request],
  );

test('a site with no connection gets a fresh address, or the id of a payment, or a denial @ui @devnet', async ({
  wallet,
  dapp,
}) => {
  const { context } = wallet;
  const site = await startTestPage();
  const shop = await openTestPage(context, site.url);
  const order = { address: (await stranger()).address, asset: 'upenumbra', amount: '1250000', memo: 'Order 17' };

  await test.step('each address is new, and is of the chosen account', async () => {
    const addresses = [];
    for (const account of [0, 1]) {
      const asking = ask(shop, 'requestAddress');
      const popup = await nextPopup(context);
      await popup.getByLabel('Receive in').selectOption(String(account));
      if (account === 0) await checkScreen(popup, 'approval-address', { popup: true });
      await decide(popup, 'Allow');
      addresses.push((await asking).result);
      const { addressIndex } = await dapp.call('ViewService', 'indexByAddress', {
        address: parseAddress(addresses.at(-1)).toJson(),
      });
      expect(addressIndex).toEqual({ ...(account && { account }), randomizer: expect.any(String) });
    }
  });

  await test.step('a malformed payment fails at once, with its cause', async () => {
    for (const [change, reason] of [
      [{ amount: '1.5' }, 'whole number'],
      [{ amount: 15n }, 'each a string'],
      [{ address: order.address.slice(0, -1) }, 'cut off'],
      [{ memo: 'x'.repeat(10_000) }, 'usual length'],
    ]) {
      const failure = await ask(shop, 'requestPayment', { ...order, ...change });
      expect(failure).toMatchObject({ cause: 'Invalid', message: expect.stringContaining(reason) });
    }
  });

  await test.step('one that cannot be afforded waits for the user, and ends as a denial does', async () => {
    const outcomes = [];
    for (const amount of [order.amount, String(10n ** 30n)]) {
      const asking = ask(shop, 'requestPayment', { ...order, amount });
      const popup = await nextPopup(context);
      if (amount === order.amount) {
        await expect(popup.getByRole('region', { name: 'Recipient' })).toContainText(`1.25 UM to${order.address}`);
        await checkScreen(popup, 'approval-payment', { popup: true });
      } else {
        await expect(popup.getByRole('alert')).toContainText('insufficient funds. Account 0 holds');
        await checkScreen(popup, 'approval-payment-short', { popup: true });
        await expect(popup.getByRole('button', { name: 'Approve' })).toBeDisabled();
      }
      expect(await shop.page.evaluate('settled')).toBe(false);
      await decide(popup, 'Deny');
      outcomes.push(await asking);
    }
    expect(outcomes[0].cause).toBe('Denied');
    expect(outcomes[1]).toEqual(outcomes[0]);
  });

  await test.step('an approved one is sent once, with a return address that links to nothing', async () => {
    const twice = Promise.all([ask(shop, 'requestPayment', order), ask(shop, 'requestPayment', order)]);
    const popup = await nextPopup(context);
    await popup.getByLabel('Pay from').selectOption('1');
    await expect(popup.getByRole('region', { name: 'Your balances' })).toContainText('Account 1');
    await decide(popup, 'Approve');
    const [{ result }, repeated] = await twice;
    expect(repeated).toEqual({ result: expect.stringMatching(/^[\da-f]{64}$/) });
    expect(repeated.result).toBe(result);

    const find = async () =>
      (await dapp.call('ViewService', 'transactionInfo')).find(({ txInfo }) => hex(txInfo.id.inner) === result);
    await expect.poll(find).toBeDefined();
    expect((await find()).txInfo.view.bodyView.memoView.visible.plaintext).toMatchObject({
      text: order.memo,
      returnAddress: { decoded: { index: { account: 1, randomizer: expect.any(String) } } },
    });
  });

  expect(await shop.states()).toEqual([]);
  await shop.page.reload();
  await site.stop();
  expect(await shop.atLoad()).toEqual({ present: true, connected: false });
});
