// Mainnet's assets and channels on the wallet's own screens, and the updates that keep them true.
import { once } from 'node:events';
import { cp, readdir, readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { startDevnet } from '@gloam/devnet';
import { LIVE_REGISTRY } from '@gloam/protocol/registry';
import { EXTENSION_FOLDER } from '@gloam/testkit/browser';
import { bech32 } from '@scure/base';
import { publishedAsset, signedRegistry, TEST_PUBLIC_KEY } from '../test-support/signed-registry.ts';
import { click, expect, test } from './support/fixtures.ts';
import { mainnetGenesis, UNKNOWN } from './support/like-mainnet.ts';
import { checkScreen } from './support/screens.ts';
import { formProblem, openSetting } from './support/settings.ts';
import { goTo, pickAsset } from './support/tools.ts';

const balances = page => page.getByRole('region', { name: 'Account 0', exact: true });
const addressOn = prefix => bech32.encode(prefix, bech32.toWords(new Uint8Array(20).fill(7)));

let devnet;
test.beforeAll(async () => void (devnet = await startDevnet({ genesis: await mainnetGenesis() })));
test.afterAll(() => devnet.stop());

test(
  "names mainnet's assets and chains, and lets the user name the rest",
  { tag: ['@ui', '@devnet'] },
  async ({ openWallet }) => {
    const { home } = await openWallet({ url: devnet.url });
    await expect(balances(home)).toContainText('100 USDC.inj');
    await expect(balances(home)).toContainText(/3 OSMO\.ch4\s*Its way out to Osmosis is closed/);
    await expect(balances(home)).toContainText('1 unknown asset');
    await expect(balances(home).locator('img')).toHaveCount(4);
    await expect(home.getByRole('region', { name: "Noble's USDC" })).toContainText('2027-01-12');
    await checkScreen(home, 'home-mainnet');

    await test.step('a withdrawal starts on the channel that the asset came through, and checks the address', async () => {
      await home.getByRole('link', { name: /withdraw it/i }).click();
      const chain = home.getByLabel('To the chain');
      await expect(chain).toHaveValue('channel-2');
      await expect(chain.getByRole('option')).toContainText(['Injective', 'Osmosis', 'Cosmos Hub', 'Noble']);
      await home.getByLabel('Amount').fill('1');
      await home.getByLabel('Address on that chain').fill(addressOn('cosmos'));
      await click(home, 'Review');
      await expect(formProblem(home).first()).toContainText('That is an address on Cosmos Hub');
      await checkScreen(home, 'unshield-mainnet');
      await pickAsset(home, 'Asset', 'OSMO.ch4');
      await expect(home.getByText('The way out for OSMO.ch4 is closed')).toBeVisible();
      await expect(chain).toHaveValue('');
      await goTo(home, '/shield');
      await expect(home.getByRole('main')).toContainText(/choose USDC on Injective.*channel-494 as the source channel/);
      await expect(home.getByText(/^penumbra1/)).toBeVisible();
      await checkScreen(home, 'shield-mainnet');
      await home.getByLabel('From', { exact: true }).selectOption({ label: 'Noble' });
      await expect(home.getByText(/^tpenumbra1/)).toBeVisible();
    });

    await test.step('an unknown asset is typed in base units, until it is named or hidden', async () => {
      await goTo(home, '/send');
      await pickAsset(home, 'Asset', UNKNOWN);
      await expect(home.getByLabel(/^Amount.*base units/)).toBeVisible();
      await checkScreen(home, 'send-base-units');
      await goTo(home, '/');
      await balances(home)
        .getByRole('link', { name: /unknown asset/ })
        .click();
      await home.getByRole('link', { name: `2,500,000 base units of ${UNKNOWN}` }).click();
      await home.getByLabel('Name').fill('OSMO');
      await home.getByLabel('Decimals').fill('6');
      await click(home, 'Save');
      await expect(formProblem(home)).toContainText('Another asset is called OSMO');
      await checkScreen(home, 'settings-name-asset');
      await home.getByLabel('Name').fill('FOO');
      await click(home, 'Save');
      await expect(balances(home)).toContainText('2.5 FOO');
      await openSetting(home, 'Unknown assets', '2.5 FOO');
      await home.getByLabel('Hide it').check();
      await click(home, 'Save');
      await expect(balances(home)).toContainText('100 USDC.inj');
      await expect(balances(home)).not.toContainText('FOO');
    });
  },
);

/** A copy of the build that trusts the tests' key and downloads from `url`, since nobody here can sign as the keepers. */
async function buildTrusting(url, folder) {
  await cp(EXTENSION_FOLDER, folder, { recursive: true });
  for (const name of await readdir(folder, { recursive: true })) {
    if (!name.endsWith('.js')) continue;
    const code = await readFile(join(folder, name), 'utf8');
    await writeFile(
      join(folder, name),
      code.replaceAll(LIVE_REGISTRY.url, url).replaceAll(LIVE_REGISTRY.publicKey, TEST_PUBLIC_KEY),
    );
  }
  return folder;
}

test(
  'updates the registry only once the user agrees, and asks before decimals change',
  { tag: '@devnet' },
  async ({ openWallet }, testInfo) => {
    const [registry, signature] = signedRegistry({ version: '14.0.0', assets: [publishedAsset(UNKNOWN, 'FOO', 6)] });
    const asked = [];
    const server = createServer(({ url }, response) => {
      asked.push(url);
      response.end(url.endsWith('.sig') ? signature : registry);
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const build = await buildTrusting(`http://127.0.0.1:${server.address().port}/`, testInfo.outputPath('build'));
    const { home } = await openWallet({ url: devnet.url, extensions: [build] });

    async function updateFrom(contents) {
      const files = signedRegistry(contents).map((buffer, at) => ({
        name: `${at}.json`,
        mimeType: 'text/plain',
        buffer,
      }));
      await home.getByLabel('Registry and signature').setInputFiles(files);
      await click(home, 'Update from the files');
    }

    try {
      await openSetting(home, 'Registry');
      await expect(home.getByRole('region', { name: 'In use' })).toContainText(
        /Built into Gloam on\s*20\d\d-\d\d-\d\d/,
      );
      await updateFrom({ seed: 2 });
      await expect(formProblem(home)).toContainText("not that of the registry's keepers");
      expect(asked).toEqual([]);

      await home.getByLabel('Keep asset names and channels up to date').click();
      await click(home, 'Update now');
      await expect(home.getByRole('region', { name: 'In use' })).toContainText(/Updated on.*14\.0\.0/);
      await updateFrom({ version: '13.9.0' });
      await expect(formProblem(home)).toContainText('older than the 14.0.0 in use');

      await updateFrom({ version: '14.1.0', assets: [publishedAsset(UNKNOWN, 'FOO', 3)] });
      await expect(home.getByText('FOO would have 3 decimals instead of 6.')).toBeVisible();
      await checkScreen(home, 'settings-registry');
      await goTo(home, '/');
      await expect(balances(home)).toContainText('2.5 FOO');
      await home.getByRole('link', { name: 'needs your consent' }).click();
      await click(home, 'Accept changes');
      await expect(home.getByRole('region', { name: 'In use' })).toContainText('14.1.0');
      await goTo(home, '/');
      await expect(balances(home)).toContainText('2,500.00 FOO');
    } finally {
      server.close().closeAllConnections();
    }
  },
);
