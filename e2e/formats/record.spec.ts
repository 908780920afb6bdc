import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { defaultGenesis, startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { formatViewingKey } from '@gloam/protocol';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TEST_PASSWORD } from '@gloam/testkit/wallet-driver';
import { land, view } from '../support/actions.ts';
import { expect, test, untilSynced } from '../support/fixtures.ts';
import { balancesOf, output, UM } from '../support/payments.ts';
import { sendCommand } from '../support/channel.ts';
import { dumpProfile, NODE_URL, resolvingNodeTo, SPARE_URL } from './profile.ts';

const version = process.env.GLOAM_RECORD_FORMAT;
const hexOf = ({ inner }) => Buffer.from(inner, 'base64').toString('hex');

// This is a tool, and it is a test only to have the fixtures. Without the setting it is not defined.
if (version) {
  test(`records the profile and the backup of ${version}`, async ({ openWallet, connect, site }) => {
    const folder = join(import.meta.dirname, version);
    expect(existsSync(join(folder, 'profile.json')), 'A recorded format is never recorded again.').toBe(false);
    const [own, watched] = TEST_ACCOUNTS;
    const node = await startDevnet({ genesis: defaultGenesis({ epochDuration: 40 }) });
    const wallet = await openWallet({
      phrase: own.phrase,
      url: NODE_URL,
      imported: true,
      ...resolvingNodeTo(node.url),
    });
    const { home } = wallet;
    async function command(name, request) {
      const { result, error } = await sendCommand(home, name, request);
      expect(error).toBeUndefined();
      return result;
    }

    const [id] = await home.evaluate(async () => [(await chrome.storage.session.get()).viewing.id]);
    await command('renameWallet', { id, name: 'Main' });
    await command('saveAccount', { index: 0, name: 'Everyday' });
    await command('saveAccount', { index: 3, name: 'Épargne' });
    await command('saveContact', { name: 'Shop', address: watched.address });
    await command('addSpareNode', { nodeUrl: SPARE_URL });
    await command('setAutoLock', { minutes: 30 });

    const dapp = await connect(wallet);
    const memo = { text: 'For the bicycle', returnAddress: { altBech32m: own.address } };
    const paid = await land(wallet, dapp, { outputs: [output(watched.address, 12_500_000)], memo });
    const paperwork = { note: 'The red one', request: 'Invoice 7' };
    await command('saveNote', { key: hexOf(paid.id), text: paperwork.note });
    await command('requestPayment', {
      account: 0,
      asset: hexOf(UM),
      denom: 'upenumbra',
      amount: '3000000',
      memo: paperwork.request,
    });
    const expected = {
      site: site.url,
      paperwork,
      balances: Object.entries(await balancesOf(dapp)).map(([asset, amount]) => [asset, String(amount)]),
      notes: await view(dapp, 'notes', { includeSpent: true }),
    };

    await command('addWallet', {
      name: 'Watched',
      viewingKey: formatViewingKey((await fullViewingKeyOf(watched.phrase)).inner),
    });
    await expect(home.getByRole('main')).toContainText('1,012.5 UM');
    await command('switchWallet', { id });
    await expect(home.getByRole('main')).toContainText('Everyday');
    await untilSynced(home);
    await node.stop();
    await expect(home.getByText('Stopped at block')).toBeVisible();
    const height = Number((await home.getByText('Stopped at block').innerText()).replace(/\D/g, ''));

    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'profile.json'), `${await dumpProfile(home)}\n`);
    writeFileSync(join(folder, 'backup.json'), await command('exportBackup', { password: TEST_PASSWORD }));
    writeFileSync(join(folder, 'expected.json'), `${JSON.stringify({ height, ...expected })}\n`);
  });
}
