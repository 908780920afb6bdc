// Swaps, positions and auctions, on the wallet's own screens.
import { randomBytes } from 'node:crypto';
import { sendCommand } from '../support/channel.ts';
import { approveNext, GN, land } from '../support/actions.ts';
import { click, expect, test } from '../support/fixtures.ts';
import { balancesOf, UM } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { goTo, pickAsset, toolOutcome } from '../support/tools.ts';

const USD = { inner: 'reum7wQmk/owgvGMWMZn/6RFPV24zIKq3W6In/WwZgg=' };
const TRILLION = 10n ** 12n;
const wide = value => ({ lo: String(BigInt.asUintN(64, value)), hi: String(value >> 64n) });

const open = (asset1, asset2, component, reserves) => ({
  position: {
    phi: { pair: { asset1, asset2 }, component },
    nonce: randomBytes(32).toString('base64'),
    state: { state: 'POSITION_STATE_ENUM_OPENED' },
    reserves,
  },
});

// This file tests the trading screens, and e2e/services/dex.spec.ts tests the same transactions with no retry. On a loaded
// machine an approval popup has closed by itself here, and the cause is not known. The report marks a second try, and
// the failed one prints the wallet's log.
test.describe.configure({ retries: process.env.CI ? 1 : 0 });

/** Selects every row of a table of Positions, and does what its button offers. */
async function actOnAll({ home, context }, table, button, says) {
  await home.getByLabel(`Select all in ${table}`, { exact: true }).check();
  await click(home, button);
  await approveNext({ context }, says);
  await toolOutcome(home);
}

async function place({ home, context }, fields, says) {
  for (const [label, value] of Object.entries(fields)) await home.getByLabel(label, { exact: true }).fill(value);
  await checkScreen(home, `form-${home.url().split('/').at(-1)}`);
  await click(home, 'Review');
  await approveNext({ context }, says);
  await toolOutcome(home);
}

const rowsOf = (home, table) => home.getByRole('region', { name: table, exact: true }).locator('tbody tr');

test(
  'quotes a route of two hops as the user types, swaps along it, and charts it',
  { tag: '@ui' },
  async ({ wallet, dapp }) => {
    test.setTimeout(360_000);
    const { home, context } = wallet;
    // 1 UM buys 2 test USD less 1%, and 2 test USD buy 1 GN less 2%. Past the first 1.98 test USD it buys only 1.
    const sellUsd = (price, held) =>
      open(USD, UM, { fee: 100, p: wide(1n), q: wide(price * TRILLION) }, { r1: wide(held), r2: wide(0n) });
    const positionOpens = [
      sellUsd(2n, 1_980_000n * TRILLION),
      sellUsd(1n, 10_000_000n * TRILLION),
      open(USD, GN, { fee: 200, p: wide(1n), q: wide(2n * TRILLION) }, { r1: wide(0n), r2: wide(10_000_000n) }),
    ];
    await land(wallet, dapp, { positionOpens });

    await goTo(home, '/swap');
    const quote = home.getByRole('region', { name: 'Quote' });
    await pickAsset(home, 'Buy', 'gn');
    const paid = home.getByLabel('You pay');
    const received = home.getByLabel('You receive');
    await paid.fill('2');
    // 1.98 + 0.99 test USD buy 1.4553 GN, where the first price would have given 1.9404.
    await expect(quote).toContainText(/1 gn ≈ 1\.3742\d UM.*impact25%, which is high.*fees2\.98%.*UM → test_usd → gn/);
    await expect(received).toHaveValue('1.4550');
    await checkScreen(home, 'swap');

    await click(home, 'Max');
    await expect(home.getByText(/^Keeps 0\.0\d+ UM for fees$/)).toBeVisible();
    await received.fill('500');
    await expect(home.getByRole('alert')).toContainText('does not offer that much');
    await received.fill('0,4851');
    await expect(paid).toHaveValue(/^0\.5(0000\d)?$/);
    await click(home, 'Flip the two assets');
    await expect(home.getByLabel('Sell')).toHaveText('gn');
    await expect(paid).toHaveValue('0,4851');
    await click(home, 'Flip the two assets');

    const gn = async () => (await balancesOf(dapp))[`0/${GN.inner}`];
    const before = await gn();
    await click(home, 'Review');
    await approveNext({ context }, /Swap 0\.5\d* UM for gn/);
    await toolOutcome(home);
    await expect.poll(async () => Number((await gn()) - before), { timeout: 90_000 }).toBeCloseTo(485_100, -1);

    await home.getByRole('radio', { name: 'Hour' }).check();
    await expect(home.getByRole('img', { name: /^Price chart.*Last 1\.030\d$/ })).toBeVisible();
    await checkScreen(home, 'swap-chart');

    await goTo(home, '/');
    await home.getByLabel('Count in').selectOption({ label: 'UM' });
    await expect(home.getByRole('region', { name: 'Total' })).toContainText(/^≈ [\d.,]+ UM.*Positions [\d.,]+ UM/);
    await expect(home.getByRole('listitem').filter({ hasText: / gn/ })).toContainText('≈');
    await checkScreen(home, 'home');
    await home.getByRole('link', { name: /\d positions/ }).click();
    await expect(rowsOf(home, 'gn/test_usd')).toHaveText([/^Sell24%/], { timeout: 30_000 });
    await actOnAll(wallet, 'gn/test_usd', 'Close 1', /Close/);
    await click(home, 'Look them up');
    await actOnAll(
      wallet,
      'gn/test_usd',
      'Collect 1',
      /Withdraw 0\.9\d+ test_usd and 9\.51\d+ gn from .* in gn\/test_usd/,
    );
    await expect(rowsOf(home, 'gn/test_usd')).toHaveCount(0, { timeout: 30_000 });
  },
);

test(
  'opens a ladder and an order that fills, then closes and collects them at once',
  { tag: '@ui' },
  async ({ wallet }) => {
    test.setTimeout(420_000);
    const { home } = wallet;
    const choosePair = async () => {
      await pickAsset(home, 'Priced in', 'test_usd');
      await pickAsset(home, 'Asset', 'gm');
    };
    await goTo(home, '/ladder');
    await choosePair();
    const fields = {
      'Lowest price': '1.9',
      'Highest price': '2.1',
      'To buy with': '40',
      'To sell': '10',
      Positions: '2',
    };
    await place(wallet, fields, /Buy 21.052632 gm at 1.9 test_usd, fee 0.1%/);

    // It is under the ladder's bid, so the swap below takes it first.
    await home.getByRole('link', { name: 'Limit' }).click();
    await choosePair();
    await home.getByRole('radio', { name: 'Sell gm' }).check();
    await place(wallet, { Price: '2', Amount: '3' }, /Sell 3 gm at 2 test_usd/);
    await expect(home.getByRole('region', { name: 'gm/test_usd market' })).toContainText('Bid 1.8981, ask 2 test_usd', {
      timeout: 20_000,
    });

    await home.getByRole('navigation', { name: 'Kind of trade' }).getByRole('link', { name: 'Swap' }).click();
    await pickAsset(home, 'Sell', 'test_usd');
    await pickAsset(home, 'Buy', 'gm');
    await place(wallet, { 'You pay': '7' }, /Swap 7 test_usd for gm/);

    await goTo(home, '/positions');
    await expect(rowsOf(home, 'gm/test_usd')).toHaveText([/^Sell2\.14%/, /^SellFilled2100%/, /^Buy1\.90%/], {
      timeout: 30_000,
    });
    await home.getByLabel('Select Sell at 2', { exact: true }).check();
    await checkScreen(home, 'positions');
    await goTo(home, '/history');
    await expect(
      home.getByRole('listitem').filter({ hasText: 'Filled: the order to sell 3 gm at 2 test_usd' }),
    ).toContainText('By ');
    await expect(home.getByRole('list', { name: 'Entries' })).toContainText(
      'Opened 2 positions in gm/test_usd, 1.9 to 2.1, fee 0.1%',
    );
    await checkScreen(home, 'history-orders');
    await goTo(home, '/send');
    await home.getByLabel('Asset').click();
    // No receipt is offered. On the real node, the test of IBC may have paid this wallet too.
    const offered = home.getByRole('dialog').getByRole('listitem').filter({ hasNotText: 'transfer/channel-0/uother' });
    await expect(offered).toHaveText(Array(4).fill(/^(UM|gm|gn|test_usd)/));
    await checkScreen(home, 'asset-picker');
    await home.keyboard.press('Escape');

    await goTo(home, '/positions');
    await actOnAll(wallet, 'gm/test_usd', 'Close 2 and collect 1', /Withdraw 6 test_usd/);
    await expect(rowsOf(home, 'gm/test_usd')).toHaveText([/^SellClosed/, /^BuyClosed/]);
  },
);

test('opens, ends and collects an auction', { tag: ['@ui', '@real', '@auctions'] }, async ({ wallet }) => {
  test.setTimeout(360_000);
  const { home } = wallet;
  // Until Gloam has seen this chain's pace, it counts its two minutes in mainnet's blocks.
  const pace = async () => (await sendCommand(home, 'watchState')).result.sync?.blockSeconds;
  await expect.poll(pace).toBeDefined();
  expect(await pace()).toBeLessThan(5);
  await goTo(home, '/auction');
  await pickAsset(home, 'Priced in', 'test_usd');
  await pickAsset(home, 'Asset', 'gn');
  await pickAsset(home, 'Priced in', 'UM');
  await home.getByRole('radio', { name: 'Sell gn' }).check();
  await place(wallet, { 'To sell': '3', 'First price': '300', 'Last price': '200' }, /Auction 3 gn, asking 900 UM/);

  await goTo(home, '/positions');
  await expect(home.getByRole('region', { name: 'gn/UM auctions' })).toContainText(
    /SellScheduled300 to 2000%.*Starts in/,
  );
  await checkScreen(home, 'auction');
  await actOnAll(wallet, 'gn/UM auctions', 'Close 1', /End/);
  await expect(rowsOf(home, 'gn/UM auctions')).toHaveText([/^SellOver/]);
  await actOnAll(wallet, 'gn/UM auctions', 'Collect 1', /Withdraw 3 gn/);
  await expect(rowsOf(home, 'gn/UM auctions')).toHaveCount(0);
});
