// The wallet checks its tree against the node's anchor, and the anchor against a block's app hash.
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { expect, test, untilSynced } from './support/fixtures.ts';

const balance = home => home.getByRole('region', { name: 'Account 0', exact: true }).getByRole('listitem').first();

test('proves its root under a header that the validators signed', async ({ wallet: { home } }) => {
  await expect(home.getByText(/The validators signed for your notes up to block [\d,]+/)).toBeVisible();
});

test(
  'stops at a false block or anchor, says so, and goes on when the node is honest',
  { tag: '@devnet' },
  async ({ openWallet }, testInfo) => {
    const devnet = await startDevnet();
    const [{ phrase, address }] = TEST_ACCOUNTS;
    const { home } = await openWallet({ phrase, url: devnet.url });
    let held = 1000;
    for (const lie of ['anchor', 'compact-block']) {
      await expect(balance(home)).toHaveText(`${held.toLocaleString('en', { minimumFractionDigits: 2 })} UM`);
      devnet.lie(lie);
      await fetch(`${devnet.url}/faucet`, { method: 'POST', body: JSON.stringify({ address, amount: '1000000' }) });
      await expect(home.getByRole('alert')).toContainText(/anchor/);
      await expect(home.getByText('Synced to block')).toBeHidden();
      await home.screenshot({ path: testInfo.outputPath(`${lie}.png`) });

      devnet.lie();
      await untilSynced(home);
      await expect(balance(home)).toHaveText(`${(++held).toLocaleString('en', { minimumFractionDigits: 2 })} UM`);
    }
    await devnet.stop();
  },
);

test('does not sync from a node whose proof is false', { tag: '@devnet' }, async ({ openWallet }) => {
  const devnet = await startDevnet();
  devnet.lie('proof');
  const { home } = await openWallet({ phrase: TEST_ACCOUNTS[0].phrase, url: devnet.url, synced: false });
  await expect(home.getByRole('alert')).toContainText(/proof/);
  devnet.lie();
  await untilSynced(home);
  await expect(balance(home)).toHaveText('1,000.00 UM');
  await devnet.stop();
});
