// Every version must open these files as they are. Record a new format beside them, and never over them.
import { defaultGenesis, startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { CompactBlockRangeRequest } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { finishSetUp, TEST_PASSWORD } from '@gloam/testkit/wallet-driver';
import { view } from '../support/actions.ts';
import { click, expect, test as base, unlock } from '../support/fixtures.ts';
import { balancesOf } from '../support/payments.ts';
import { sendCommand } from '../support/channel.ts';
import { chooseBackup, follow, givePassword, heading, openSetting } from '../support/settings.ts';
import { loadProfile, NODE_URL, resolvingNodeTo, SPARE_URL } from './profile.ts';

/** Format 2 gained optional fields, so it was recorded again at a later commit. */
const FORMATS = ['1', '2', '2-f39c26b'];
const read = (format, name) => readFileSync(new URL(`v${format}/${name}.json`, import.meta.url), 'utf8');
const expectedOf = format => JSON.parse(read(format, 'expected'));
/** Under format 1 only the wallet in use synced, so the other one stopped a little earlier. */
const LAG_BLOCKS = 10;
const FRAME_HEAD_BYTES = 5;

const test = base.extend({
  /** A node with the recorded chain's id and a later tip, which gives no block and no anchor, and notes what it is asked. */
  // eslint-disable-next-line no-empty-pattern
  async blocklessNode({}, use) {
    const devnet = await startDevnet({ genesis: defaultGenesis({ epochDuration: 40 }), blockTimeMs: 0 });
    devnet.produceBlocks(Math.max(...FORMATS.map(format => expectedOf(format).height)) + 10);
    const starts = [];
    const server = createServer(async (request, response) => {
      const { method, url, headers } = request;
      if (method === 'POST' && url.endsWith('/CompactBlockRange')) {
        starts.push(
          Number(CompactBlockRangeRequest.fromBinary((await buffer(request)).subarray(FRAME_HEAD_BYTES)).startHeight),
        );
      } else if (method === 'POST' && /\.sct\.|cnidarium|compact_block|TransactionsByHeight/.test(url)) {
        response.writeHead(404, { 'access-control-allow-origin': '*' }).end();
      } else {
        const onward = forward(devnet.url + url, { method, headers }, reply =>
          reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
        );
        request.pipe(onward).on('error', () => response.destroy());
      }
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    await use({ starts, options: resolvingNodeTo(`http://127.0.0.1:${server.address().port}`) });
    server.close();
    server.closeAllConnections();
    await devnet.stop();
  },
});

async function expectWhole(wallet, connect, { starts }, expected) {
  const { home } = wallet;
  const main = home.getByRole('main');
  // A fixture grows older than the validators are trusted for. With no spare to ask, the wallet then asks the user.
  const trust = home.getByRole('button', { name: "Trust this node's chain" });
  await expect.poll(async () => starts.length > 0 || trust.isVisible()).toBe(true);
  if (starts.length === 0) await trust.click();
  await expect.poll(() => starts).not.toEqual([]);
  expect(Math.min(...starts)).toBeGreaterThan(Math.max(1, expected.height - LAG_BLOCKS));

  const dapp = await connect(wallet);
  expect((await view(dapp, 'status')).fullSyncHeight).toBe(String(expected.height));
  expect(await balancesOf(dapp)).toEqual(
    Object.fromEntries(expected.balances.map(([asset, amount]) => [asset, BigInt(amount)])),
  );
  expect(await view(dapp, 'notes', { includeSpent: true })).toEqual(expected.notes);
  await home.getByRole('link', { name: 'History' }).click();
  await expect(main).toContainText(/Sent to Shop.*−12\.5 UM/);
  await expect(main).toContainText('For the bicycle');
  if (expected.paperwork) {
    await expect(main).toContainText(expected.paperwork.note);
    const { result } = await sendCommand(home, 'paymentRequests');
    expect(result).toMatchObject([
      { memo: expected.paperwork.request, asked: { amount: 3_000_000n, metadata: { symbol: 'UM' } }, state: 'unpaid' },
    ]);
  }

  await openSetting(home);
  await expect(main).toContainText('After 30 minutes');
  await follow(home, 'Accounts');
  await expect(main.getByRole('listitem')).toHaveText(['EverydayNumber 0', 'ÉpargneNumber 3']);
  await openSetting(home, 'Recovery phrase');
  await givePassword(home, 'Show it');
  await expect(main.getByRole('listitem')).toHaveText(TEST_ACCOUNTS[0].phrase.split(' '));
  await openSetting(home, 'Wallets', 'Watched');
  await expect(main).toContainText('This wallet is view-only');
  await click(home, 'Use this wallet');
  await expect(main.getByText('In use')).toBeVisible();
  await home.getByRole('link', { name: 'Home' }).click();
  await expect(main).toContainText('1,012.5 UM');
}

for (const format of FORMATS) {
  const expected = expectedOf(format);

  test(`opens a profile of format ${format} whole, and syncs on from where it stopped @faults @quick`, async ({
    install,
    connect,
    blocklessNode,
  }) => {
    const wallet = await install(blocklessNode.options);
    const { home } = wallet;
    await expect(heading(home, 'Your wallet for Penumbra')).toBeVisible();
    await loadProfile(home, read(format, 'profile'));
    await unlock(home);
    await openSetting(home, 'Sites');
    await expect(home.getByRole('main')).toContainText(expected.site);
    await openSetting(home, 'Nodes');
    await expect(home.getByRole('region', { name: 'Spare nodes' })).toContainText(SPARE_URL);
    await expectWhole(wallet, connect, blocklessNode, expected);
  });

  test(`opens a backup of format ${format} whole, and finds the databases that outlived the vault @faults`, async ({
    install,
    connect,
    blocklessNode,
  }) => {
    const wallet = await install(blocklessNode.options);
    const { home } = wallet;
    const databases = JSON.parse(read(format, 'profile')).databases.filter(({ name }) => name.startsWith('gloam-'));
    await click(home, 'Restore a backup');
    await loadProfile(home, JSON.stringify({ local: {}, databases }));
    await chooseBackup(home, Buffer.from(read(format, 'backup')), TEST_PASSWORD);
    await click(home, 'Continue');
    await expect(home.getByLabel("Or another node's URL")).toHaveValue(NODE_URL);
    await finishSetUp(home);
    await expectWhole(wallet, connect, blocklessNode, expected);
  });
}
