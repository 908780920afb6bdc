import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import { fillCreate, fillImport, finishSetUp, TEST_PASSWORD } from '@gloam/testkit/wallet-driver';
import { haveVectors, signingVectors } from '../test-support/vectors.ts';
import { click, expect, FUNDED_PHRASE, test, unlock, untilSynced } from './support/fixtures.ts';
import { stranger } from './support/payments.ts';
import { startTestPage } from './support/test-page.ts';

const problem = page => page.getByRole('alert');
const shownAddress = page => page.getByText(/^penumbra1/);

test('imports an untidy phrase, and has the addresses of the public vectors', async ({ openWallet, connect }) => {
  test.skip(!haveVectors, '../shared/vectors is absent.');
  const { seedPhrase, address0, address1 } = signingVectors();
  const untidy = seedPhrase.split(' ').map((word, i) => `${i + 1}.\u00a0${word.toUpperCase()},`);
  const wallet = await openWallet({ imported: true, phrase: ` ${untidy.join('\r\n')}\t` });
  await expect(shownAddress(wallet.home)).toHaveText(address0);
  await expect(wallet.home.getByRole('img', { name: 'QR code of the address' })).toBeVisible();

  const dapp = await connect(wallet);
  const { address } = await dapp.call('ViewService', 'addressByIndex', { addressIndex: { account: 1 } });
  expect(bech32mAddress({ inner: new Uint8Array(Buffer.from(address.inner, 'base64')) })).toBe(address1);
});

test('creates a wallet whose phrase restores the same address @quick', async ({ install, openWallet, nodeUrl }) => {
  const { home } = await install();
  const phrase = await fillCreate(home, nodeUrl);
  await finishSetUp(home);
  await untilSynced(home);
  await expect(home.getByText('Nothing yet')).toBeVisible();
  const restored = await openWallet({ imported: true, phrase });
  await expect(shownAddress(restored.home)).toHaveText(await shownAddress(home).innerText());
});

test('does not go on until the backup check is passed', async ({ install }) => {
  const { home } = await install();
  await click(home, 'Create a wallet');
  await click(home, 'Use a 24-word phrase instead');
  await expect(home.getByRole('listitem')).toHaveCount(24);
  const words = await home.getByRole('listitem').allTextContents();
  await click(home, 'I wrote it down');
  for (const field of await home.getByLabel(/^Word/).all()) await field.fill('gloam');
  await click(home, 'Continue');
  await expect(problem(home)).toHaveText(/That is not word \d+/);
  await click(home, 'Back');
  await expect(home.getByRole('listitem')).toHaveText(words);
});

test('names a misspelt word and a bad password, and keeps what was typed', async ({ install }) => {
  const { home } = await install();
  await click(home, 'Import a wallet');
  const misspelt = FUNDED_PHRASE.split(' ').with(4, 'abandn').join(' ');
  await home.getByLabel('Recovery phrase').fill(misspelt);
  await click(home, 'Continue');
  await expect(problem(home)).toHaveText(/Word 5 .*"abandon"/);
  await expect(home.getByLabel('Recovery phrase')).toHaveValue(misspelt);

  await home.getByLabel('Recovery phrase').fill(FUNDED_PHRASE);
  await click(home, 'Continue');
  await home.getByLabel('Password', { exact: true }).fill('short');
  await click(home, 'Continue');
  await expect(problem(home)).toHaveText(/at least 8 characters/);
  await home.getByLabel('Password', { exact: true }).fill(TEST_PASSWORD);
  await home.getByLabel('Repeat it').fill('something else');
  await click(home, 'Continue');
  await expect(problem(home)).toHaveText('The two passwords differ.');
});

test('names a dead node, contacts none before the choice, and then takes a live one', async ({ install, nodeUrl }) => {
  const { context, home } = await install();
  const requested = [];
  context.on('request', request => request.url().startsWith('http') && requested.push(request.url()));
  const dead = await startTestPage();
  const website = await startTestPage();
  await dead.stop();

  await fillImport(home, FUNDED_PHRASE, dead.url);
  expect(await home.getByRole('radio').count()).toBeGreaterThan(0);
  expect(requested).toEqual([]);
  await click(home, 'Open my wallet');
  await expect(problem(home)).toContainText(`Cannot reach a node at ${dead.url}`);

  await home.getByLabel("Or another node's URL").fill(website.url);
  await click(home, 'Open my wallet');
  await expect(problem(home)).toContainText('not as a Penumbra node does');
  await website.stop();

  await home.getByLabel("Or another node's URL").fill(` ${nodeUrl.replace('http://', '')}/ `);
  await finishSetUp(home);
  await untilSynced(home);
  expect(requested).toContainEqual(expect.stringContaining(nodeUrl));
});

test('refuses a first block that the chain has not reached', async ({ install, nodeUrl }) => {
  const { home } = await install();
  await fillImport(home, (await stranger()).phrase, nodeUrl, '900,000,000');
  await click(home, 'Open my wallet');
  await expect(problem(home)).toContainText('The first block cannot be 900000000');
});

test('shows nothing while locked, and opens only with the password', async ({ wallet: { home } }) => {
  await expect(home.getByRole('region', { name: 'Account 0', exact: true })).toContainText('UM');
  await click(home, 'Lock');
  await expect(home.getByRole('heading', { name: 'Gloam is locked' })).toBeVisible();
  await expect(home.locator('body')).not.toContainText(/UM|penumbra1/);

  await unlock(home, 'not the password');
  await expect(problem(home)).toContainText('That password is wrong');
  await unlock(home);
  await expect(home.getByRole('region', { name: 'Account 0', exact: true })).toContainText('UM');
});
