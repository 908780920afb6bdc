// What the screens ask of the node, and what they say when the wallet cannot have it all.
import { readFileSync } from 'node:fs';
import { startDevnet } from '@gloam/devnet';
import { chainOf, loadRecording, serveFaultyNode } from '@gloam/sync/test-support/faulty-node';
import { parse } from 'csv-parse/sync';
import { startNodeGateway } from '../../test-support/node-gateway.ts';
import { haveVectors, recordedWallets, startReplay } from '../../test-support/vectors.ts';
import { click, expect, test, untilSynced } from '../support/fixtures.ts';
import { stranger } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { goTo } from '../support/tools.ts';

const DATE = /\b20\d\d\b.*\d:\d\d/;

test("the recorded trader's screens ask the node what an empty wallet's do @ui @recorded", async ({ openWallet }) => {
  const trader = recordedWallets().find(({ name }) => name === 'trader');
  test.skip(!haveVectors || !trader, 'The recorded trader is not here.');
  const replay = await startReplay();
  const asked = [];
  for (const phrase of [(await stranger()).phrase, trader.seedPhrase]) {
    const gateway = await startNodeGateway(replay.url);
    const isTrader = phrase === trader.seedPhrase;
    const { home } = await openWallet({ phrase, url: gateway.url, synced: false });
    // The chain stands still, so a question that is repeated is the very same. The trader's unclaimed swap is broadcast.
    const questions = () =>
      [
        ...new Set(
          gateway.log.flatMap(({ name, bytes }) =>
            /^(Broadcast|GetTx)/.test(name) ? [] : `${name} ${bytes.toString('hex')}`,
          ),
        ),
      ].sort();
    await expect(home.getByText(/^Stopped at block 2,191/)).toBeVisible({ timeout: 120_000 });
    await expect(home.getByRole('main')).toContainText(isTrader ? /unbonding.*Staked with Sleepy/ : 'Nothing');
    await goTo(home, '/history');
    if (isTrader) {
      await expect(home.getByRole('listitem').first()).toContainText(/^\w+ \d+, 20\d\d.*\d:\d\d/);
      await home.getByRole('listitem').first().getByRole('button').click();
      await expect(home.getByRole('dialog')).toContainText(DATE);
      await home.keyboard.press('Escape');
      await click(home, 'Export');
      await expect(async () => {
        const [file] = await Promise.all([
          home.waitForEvent('download', { timeout: 5000 }),
          home.getByRole('button', { name: /^Export \d+/ }).click(),
        ]);
        const rows = parse(readFileSync(await file.path()), { bom: true, columns: true });
        expect(rows.filter(row => !/^20\d\d-/.test(row['Time (UTC)']))).toEqual([]);
      }).toPass();
      await checkScreen(home, 'history-times');
    } else await expect(home.getByText('Nothing has happened yet')).toBeVisible();
    await goTo(home, '/positions');
    await expect(home.getByRole('main')).toContainText(
      isTrader ? /gm\/UM auctions.*gn\/UM.*Not looked up/ : 'No positions',
    );
    for (let count; count !== questions().length; await home.waitForTimeout(1500)) count = questions().length;
    asked.push(questions());
    if (isTrader) {
      await checkScreen(home, 'positions-private');
      await click(home, 'Look them up');
      await expect(home.getByRole('region', { name: 'gm/UM auctions' })).toContainText(/0%/);
      expect(questions().join()).toContain('AuctionStateById');
    }
    await home.context().close();
    gateway.stop();
  }
  replay.stop();
  expect(asked[1]).toEqual(asked[0]);
});

test('offers the two ways to a long history, with their costs @ui @devnet', async ({ openWallet }) => {
  const recording = await loadRecording();
  const quiet = recording.blocks[2];
  const {
    nullifiers: [nullifier],
  } = recording.blocks[30];
  const strangers = Array.from({ length: 5001 }, (_, at) =>
    Object.assign(quiet.clone(), {
      height: BigInt(recording.blocks.length + at),
      nullifiers: [Object.assign(nullifier.clone(), { inner: new Uint8Array(32) })],
    }),
  );
  const node = await serveFaultyNode(
    recording,
    chainOf([...recording.blocks, ...strangers, Object.assign(quiet.clone(), { height: 5702n })]),
  );
  const { home } = await openWallet({ url: node.url });
  await home.getByRole('link', { name: 'wait for your choice' }).click();
  const offer = home.getByRole('region', { name: 'Missing history' });
  await expect(offer).toContainText(
    /In 10 blocks.*5,011 requests, about 8 min.*the node learns which blocks are yours.*10 requests/,
  );
  await expect(home.getByRole('listitem').first()).toContainText(/Spent 1\.00\d+ UMAbout .* not fetched/);
  await checkScreen(home, 'history-choice');
  expect(node.count('TransactionsByHeight')).toBe(0);

  await click(home, 'Fetch only my blocks');
  await expect(home.getByRole('listitem').first()).toContainText(/Sent to .*−1 UM/);
  await expect(offer).toBeHidden();
  expect(node.count('TransactionsByHeight')).toBe(10);
  node.stop();
});

test('says whether the balance is verified, and asks before it follows other validators @ui @devnet', async ({
  openWallet,
}) => {
  const devnet = await startDevnet({ blockTimeMs: 250 });
  const { home } = await openWallet({ url: devnet.url });
  await expect(home.getByRole('banner')).toContainText('Verified · Synced to block');
  await checkScreen(home, 'home-verified');

  devnet.lie('forged-chain');
  await expect(home.getByRole('alert')).toContainText('when a node invents one');
  await expect(home.getByRole('region', { name: 'Account 0', exact: true }).getByRole('listitem').first()).toHaveText(
    '1,000.00 UM',
  );
  await checkScreen(home, 'home-unlinked');
  devnet.lie('swapped-set');
  devnet.fail('missing-method', { method: 'KeyValue' });
  await expect(async () => {
    await home.getByRole('button', { name: "Trust this node's chain" }).click({ timeout: 2000 });
    await expect(home.getByText('Synced to block')).toBeVisible({ timeout: 5000 });
  }).toPass();
  await untilSynced(home);
  await expect(home.getByRole('banner')).toContainText('Unverified');
  await expect(home.getByText('could have invented these balances')).toBeVisible();
  await checkScreen(home, 'home-unverified');
  await devnet.stop();
});
