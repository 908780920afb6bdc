import { defaultGenesis, startDevnet } from '@gloam/devnet';
import { click, expect, test, untilSynced } from '../support/fixtures.ts';
import { startNodeProxy } from '../support/node-proxy.ts';
import { checkScreen } from '../support/screens.ts';
import { formProblem, heading, openSetting, walletDatabases } from '../support/settings.ts';

test('fails over only to an accepted node, and changes chains only with consent @ui', async ({
  openWallet,
  nodeUrl,
}) => {
  const [left, chosen, spare] = await Promise.all([0, 1, 2].map(() => startNodeProxy(nodeUrl)));
  const otherChain = await startDevnet({ genesis: defaultGenesis({ chainId: 'another-chain' }) });
  const { home } = await openWallet({ url: left.url });
  const databases = await walletDatabases(home);
  const row = ({ url }) => home.getByRole('listitem').filter({ hasText: url });
  const syncProblem = home.getByRole('main').getByRole('alert');

  async function submit(link, url, button) {
    await openSetting(home, 'Nodes', link);
    await home.getByLabel("Or another node's URL").fill(url);
    await click(home, button);
  }

  try {
    await test.step('the node that the user left is no spare', async () => {
      await submit('Change', `${chosen.url.replace('http://', '')}/`, 'Use this node');
      await expect(row(chosen)).toContainText(/Healthy.*In use/);
      await expect(row(left)).toHaveCount(0);
      await untilSynced(home);
      chosen.stop();
      await expect(syncProblem).toContainText(/node/);
      // With no click, and no wait: the row and the notice above it must agree.
      expect(await row(chosen).textContent()).toMatch(/No answer.*In use/);
      await checkScreen(home, 'settings-nodes-down');
    });

    await test.step('an accepted spare takes over', async () => {
      await submit('Add a spare node', otherChain.url, 'Accept this node');
      await expect(formProblem(home)).toContainText('That node is on another-chain');
      await submit('Add a spare node', spare.url, 'Accept this node');
      await expect(row(spare)).toContainText(/Healthy.*In use/);
      await untilSynced(home);
      await expect(home.getByText('a spare has taken over')).toBeVisible();
      await checkScreen(home, 'settings-nodes');

      await chosen.resume();
      await click(home, 'Go back to it');
      await expect(row(chosen)).toContainText(/Healthy.*In use/);
      await click(home, 'Make it my node');
      await expect(home.getByRole('region', { name: 'Spare nodes' })).toContainText(chosen.url);
      await click(home, 'Remove');
      await expect(home.getByText('You have none')).toBeVisible();
      await untilSynced(home);
      expect(await walletDatabases(home)).toEqual(databases);
    });

    await test.step('another chain needs consent, and gets a database of its own', async () => {
      await submit('Change', otherChain.url, 'Use this node');
      await expect(home.getByRole('dialog')).toContainText(/That node is on\s*another-chain/);
      await checkScreen(home, 'settings-other-chain');
      expect(await walletDatabases(home)).toEqual(databases);
      await click(home, 'Switch chains');
      await expect(heading(home, 'Nodes')).toBeVisible();
      await expect(row(otherChain)).toContainText(/another-chain.*Healthy.*In use/);
      await untilSynced(home);
      expect(await walletDatabases(home)).toEqual(expect.arrayContaining(databases));
      expect(await walletDatabases(home)).toHaveLength(2);
    });
  } finally {
    [left, chosen, spare].forEach(node => node.stop());
    await otherChain.stop();
  }
});
