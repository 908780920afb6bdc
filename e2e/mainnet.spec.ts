// The main job as it would run on mainnet, and what only a real gateway shows.
import { startDemo } from '@gloam/demo/server';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { createNodeClient } from '@gloam/node';
import { bech32 } from '@scure/base';
import { join } from 'node:path';
import { connectDemo } from '@gloam/testkit/main-job';
import { startGateway } from '../tools/real-node/src/gateway.ts';
import { startRealNode } from '../tools/real-node/src/index.ts';
import { approveNext, land } from './support/actions.ts';
import { click, decide, expect, nextPopup, test } from './support/fixtures.ts';
import { MAINNET_CHANNELS, mainnetGenesis } from './support/like-mainnet.ts';
import { output, stranger } from './support/payments.ts';
import { checkScreen } from './support/screens.ts';
import { goTo, toolOutcome } from './support/tools.ts';

const PUBLIC_LINE = { delayMs: 150, bytesPerSecond: 1_000_000, requestsPerSecond: 10, streamLimitMs: 60_000 };
/** With these, the genesis block has mainnet's size. */
const GENESIS_NOTES = 32_000;
const PAST_PAYMENTS = 12;
/** A path that the wallet never asks for. */
const NEIGHBOUR = 'neighbour';

const balancesOn = page => page.getByRole('region', { name: 'Account 0', exact: true });
const addressOn = prefix => bech32.encode(prefix, bech32.toWords(new Uint8Array(20).fill(7)));

test(
  'a restored wallet pays USDC.inj through the published client, behind nginx and a slow line',
  { tag: ['@mainnet', '@real'] },
  async ({ openWallet, connect }) => {
    test.setTimeout(900_000);
    const crowd = Array(GENESIS_NOTES).fill({ address: TEST_ACCOUNTS[3].address, denom: 'upenumbra', amount: 1n });
    const node = await startRealNode({ genesis: await mainnetGenesis(crowd), ibc: MAINNET_CHANNELS });
    const gateway = await startGateway(node.url, PUBLIC_LINE);
    const demo = await startDemo({ root: join(import.meta.dirname, 'support/published-dapp') });
    try {
      const payee = await stranger();
      await test.step('give the wallet a history, on another device', async () => {
        const earlier = await openWallet({ url: node.url });
        const dapp = await connect(earlier);
        for (let n = 1; n <= PAST_PAYMENTS; n++)
          await land(earlier, dapp, { outputs: [output(payee.address, n * 1e6)] });
        await earlier.context.close();
      });

      const open = phrase =>
        openWallet({ phrase, url: gateway.url, imported: true, args: [gateway.chromiumFlag], synced: false });
      const { context, home } = await open(undefined);
      await expect(home.getByText(/^Downloading the genesis block\. .* of 8\.\d MB/)).toBeVisible();
      await expect(balancesOn(home)).toContainText('100 USDC.inj', { timeout: 120_000 });
      await goTo(home, '/history');
      await expect(home.getByText(`−${PAST_PAYMENTS} UM`)).toBeVisible();
      await home.getByLabel('Search').fill('sent');
      await expect(home.getByText(new RegExp(`^${PAST_PAYMENTS} of \\d+ entries$`))).toBeVisible();

      const page = await connectDemo(context, demo.url);
      await expect(page.getByRole('region', { name: 'Balances' })).toContainText('100 USDC.inj');
      await page.getByLabel('Recipient').fill(payee.address);
      await page.getByLabel('Amount').fill('12.5');
      await page.getByLabel('Asset').selectOption({ label: 'USDC.inj' });
      await click(page, 'Send');
      const popup = await nextPopup(context);
      await expect(popup.getByRole('region', { name: 'Recipient' })).toContainText(`12.5 USDC.inj to${payee.address}`);
      await expect(popup.getByRole('main')).not.toContainText(/is not USDC|does not know/);
      await decide(popup, 'Approve');
      await expect(page.getByRole('status', { name: 'Payment' })).toContainText('Confirmed', { timeout: 120_000 });
      await expect(page.getByRole('region', { name: 'Balances' })).toContainText('87.5 USDC.inj');
      const hash = Buffer.from(await page.getByLabel('Transaction id').innerText(), 'hex');
      expect((await createNodeClient(node.url).tendermint.getTx({ hash })).height).toBeGreaterThan(0n);

      await test.step('withdraw through the channel that an asset came by, and be warned of any other', async () => {
        await goTo(home, '/');
        await home.getByRole('link', { name: /withdraw it/i }).click();
        await home.getByLabel('Amount').fill('40');
        await home.getByLabel('Address on that chain').fill(addressOn('noble'));
        await home.getByLabel('Offer other channels too').check();
        await home.getByLabel('To the chain').selectOption('channel-26');
        await click(home, 'Review');
        const warned = await nextPopup(context);
        await expect(warned.getByRole('list', { name: 'Warnings' })).toContainText('Gloam does not know channel-26');
        await checkScreen(warned, 'approval-unlisted-channel', { popup: true });
        await decide(warned, 'Deny');
        await click(home, 'Dismiss');
        await home.getByLabel('To the chain').selectOption({ label: 'Noble' });
        await click(home, 'Review');
        await approveNext({ context }, /Withdraw 40 USDC\.n to .* on Noble, through channel-2.* by \S+ \d\d:\d0 UTC/);
        await toolOutcome(home);
      });

      const paid = await open(payee.phrase);
      await expect(balancesOn(paid.home)).toContainText('12.5 USDC.inj', { timeout: 120_000 });

      // The conditions were really met: a stream was cut, and the wallet follows the chain all the same.
      const wasCut = ({ method, seconds }) => method === 'CompactBlockRange' && seconds >= 60;
      await expect.poll(async () => (await gateway.log()).some(wasCut), { timeout: 90_000 }).toBe(true);
      // Another program at the same IP address uses up the rate limit, until nginx has refused the wallet too.
      const wasRefused = ({ status, method }) => status === 429 && method !== NEIGHBOUR;
      const neighbour = await page.evaluate(
        url => setInterval(() => fetch(url, { mode: 'no-cors' }).catch(() => undefined), 10),
        `${gateway.url}/${NEIGHBOUR}`,
      );
      await expect.poll(async () => (await gateway.log()).some(wasRefused), { timeout: 120_000 }).toBe(true);
      await page.evaluate(timer => clearInterval(timer), neighbour);
      const shown = await home.getByText('Synced to block').innerText({ timeout: 60_000 });
      await expect(home.getByText('Synced to block')).not.toHaveText(shown, { timeout: 60_000 });
      expect(new Set((await gateway.log()).map(({ protocol }) => protocol))).toEqual(new Set(['HTTP/2.0']));
    } finally {
      await Promise.all([demo.stop(), gateway.stop(), node.stop()]);
    }
  },
);
