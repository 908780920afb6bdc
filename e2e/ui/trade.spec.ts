// Swaps, positions and auctions, on the wallet's own screens.
import { randomBytes } from 'node:crypto';
import { amount, approveNext, GM, GN, heightOf, land } from '../support/actions.ts';
import { click, expect, test } from '../support/fixtures.ts';
import { balancesOf, UM } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { goTo, toolOutcome } from '../support/tools.ts';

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

async function act({ home, context }, card, button, says) {
  await card.getByRole('button', { name: button }).click();
  await approveNext({ context }, says);
  await toolOutcome(home);
}

test(
  'quotes a route of two hops, swaps along it, then closes and withdraws a position',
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
    await home.getByLabel('Buy').selectOption({ label: 'gn' });
    await home.getByLabel('Amount of UM').fill('2');
    await click(home, 'Get a quote');
    // 1.98 + 0.99 test USD buy 1.4553 GN, where the first price would have given 1.9404.
    await expect(quote).toContainText(
      /You get about1\.455(3|29\d) gn.*UM → test_usd → gn.*fees2\.98%.*impact25%.*a large share/,
    );
    await checkScreen(home, 'swap');

    await home.getByRole('radio', { name: 'What I get' }).check();
    await expect(quote).toBeHidden();
    await home.getByLabel('Amount of gn').fill('500');
    await click(home, 'Get a quote');
    await expect(home.getByRole('alert')).toContainText('does not offer that much');
    await home.getByLabel('Amount of gn').fill('0,4851');
    await click(home, 'Get a quote');
    await expect(quote).toContainText(/You pay0\.5(0000\d)? UMYou get about0\.4851(0\d)? gn/);

    const gn = async () => (await balancesOf(dapp))[`0/${GN.inner}`];
    const before = await gn();
    await click(home, 'Review');
    await approveNext({ context }, /Swap 0\.5\d* UM for gn/);
    await toolOutcome(home);
    await expect.poll(async () => Number((await gn()) - before), { timeout: 90_000 }).toBeCloseTo(485_100, -1);

    await goTo(home, '/');
    await expect(home.getByRole('listitem').filter({ hasText: / gn/ })).toContainText('≈');
    await checkScreen(home, 'home');
    await home.getByRole('link', { name: /liquidity positions/ }).click();
    const card = home.getByRole('region', { name: 'Position in test_usd and gn' });
    await expect(card).toContainText(/Open.*1 test_usd ≈ 0.5 gn.*2%/);
    await checkScreen(home, 'positions');
    await act(wallet, card, 'Close', /Close/);
    await click(home, 'Look them up');
    await act(wallet, card, 'Withdraw', /Withdraw 0\.9\d+ test_usd and 9\.51\d+ gn/);
    await expect(card).toBeHidden();
  },
);

test('ends and withdraws an auction', { tag: ['@ui', '@real'] }, async ({ wallet, dapp }) => {
  const startHeight = (await heightOf(dapp)) + 300;
  const description = {
    input: { amount: amount(3_000_000), assetId: GN },
    outputId: GM,
    maxOutput: amount(900_000_000),
    minOutput: amount(800_000_000),
    startHeight: String(startHeight),
    endHeight: String(startHeight + 600),
    stepCount: '60',
  };
  await land(wallet, dapp, { dutchAuctionScheduleActions: [{ description }] });
  await goTo(wallet.home, '/positions');
  await click(wallet.home, 'Look them up');
  const card = wallet.home.getByRole('region', { name: 'Auction of 3 gn' });
  await expect(card).toContainText(/Scheduled.*900 gm, falling to 800 gm.*Starts in/);
  await checkScreen(wallet.home, 'auction');
  await act(wallet, card, 'End', /End/);
  await act(wallet, card, 'Withdraw', /Withdraw 3 gn/);
  await expect(card).toBeHidden();
});
