/* global Services -- in the browser's own window */
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { createNodeClient } from '@gloam/node';
import { EXTENSION_FOLDER } from '@gloam/testkit/browser';
import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { startNodeGateway } from '../../test-support/node-gateway.ts';
import { expect, test } from './fixtures.ts';
import { click, decide, fill, shoot, textOf, untilShown } from './screens.ts';

test('a signed payment and sync go on after Firefox ends the background, with no page open', async ({
  openWallet,
  nodeUrl,
}) => {
  const gateway = await startNodeGateway(nodeUrl);
  try {
    const wallet = await openWallet({ url: gateway.url });
    const { home } = wallet;
    const withheld = gateway.withhold();
    await click(home, 'Send');
    await fill(home, 'To', TEST_ACCOUNTS[1].address);
    await fill(home, 'Amount', '3');
    await click(home, 'Review');
    const popup = await wallet.nextPopup();
    await untilShown(popup, 'The proofs are ready');
    await shoot(popup, 'firefox-approval');
    await decide(popup, 'Approve');
    await expect.poll(() => withheld.kept.length).toBeGreaterThan(0);
    await home.evaluate(() => void setTimeout(() => window.close()));

    const end = async extension => {
      await extension.terminateBackground({ disableResetIdleForTest: true });
      return extension.backgroundState;
    };
    await expect.poll(() => wallet.privileged(end)).toBe('stopped');
    withheld.stop();
    const hash = new Uint8Array(await crypto.subtle.digest('SHA-256', withheld.kept[0].params));
    const landed = () =>
      createNodeClient(nodeUrl)
        .tendermint.getTx({ hash })
        .then(
          ({ height }) => height > 0n,
          () => false,
        );
    await expect.poll(landed, { timeout: 120_000 }).toBe(true);

    // Left alone, Firefox would end it after 30 s. It follows the chain on one stream instead.
    await sleep(5000);
    const connections = () => gateway.log.filter(({ name }) => name === 'CompactBlockRange').length;
    const before = connections();
    await sleep(45_000);
    expect([await wallet.privileged(extension => extension.backgroundState), connections()]).toEqual([
      'running',
      before,
    ]);
  } finally {
    gateway.stop();
  }
});

test('every screen opens, and Ledger says why it cannot be used', async ({ openWallet, openSite }) => {
  const wallet = await openWallet();
  const { home } = wallet;
  const errors = () =>
    Services.console
      .getMessageArray()
      .map(({ message }) => message)
      .filter(text => /Error.*moz-extension/s.test(text))
      .join('\n');
  for (const place of [
    'Send',
    'Receive',
    'Swap',
    'Staking',
    'History',
    'Positions',
    'Governance',
    'Shield',
    'Unshield',
    'Contacts',
    'Sweep',
    'Tools',
  ]) {
    await click(home, place);
    await expect
      .poll(() => home.evaluate(() => document.querySelector('main:not(:has(.spinner, [aria-busy=true])) h1') !== null))
      .toBe(true);
    expect(
      await home.$$eval('[role=alert]', alerts => alerts.map(({ innerText }) => innerText).filter(Boolean)),
      place,
    ).toEqual([]);
    await shoot(home, `firefox-${place}`);
  }

  await home.evaluate(() => (location.hash = '/settings/sites'));
  const site = await openSite(wallet);
  await site.answer('Allow');
  await home.bringToFront();
  await untilShown(home, new URL(site.url).host);

  await home.evaluate(() => (location.hash = '/settings/wallets/add'));
  await click(home, 'Add a Ledger');
  await untilShown(home, 'Firefox does not let an extension talk to a USB device');
  await shoot(home, 'firefox-ledger');
  expect(await textOf(home)).not.toContain('Plug in');
  expect(await wallet.privileged(errors)).toBe('');
});

test("Mozilla's linter finds no error in the build", () => {
  const { stdout } = spawnSync('npx', ['addons-linter', '--output', 'json', `${EXTENSION_FOLDER}-firefox`], {
    encoding: 'utf8',
  });
  expect(JSON.parse(stdout)).toMatchObject({ errors: [], metadata: { name: 'Gloam' } });
});
