import { TEST_ACCOUNTS } from '@gloam/devnet';
import { formatAddress } from '@gloam/protocol';
import { pay } from '@gloam/protocol/test-support/wallet';
import { FULL_GRANT } from '@gloam/services';
import { expect, test } from 'vitest';
import { PASSWORD, until } from '../test-support/node-wallet.ts';
import { all, onDevnet } from '../test-support/on-devnet.ts';

const SITE = 'https://dapp.example';
const addressOf = async ({ view }) => formatAddress((await view.addressByIndex({})).address);
const never = new AbortController().signal;

/** The site is on the first wallet, and the user is looking at the second. */
async function twoWallets(grant) {
  const rig = await onDevnet();
  const site = await rig.connect(SITE, grant);
  const first = rig.state.wallet.id;
  const news = [];
  rig.wallet.siteAccess.onNews((_, told) => news.push(...told));
  await rig.commands.addWallet({ phrase: TEST_ACCOUNTS[1].phrase, name: 'Second' });
  await until(() => rig.state.wallet?.name === 'Second');
  return Object.assign(rig, { site, first, news });
}

test('a site stays on its wallet while the user looks at another, and pays from it', async () => {
  const rig = await twoWallets();
  expect([await addressOf(rig.site), await addressOf(rig)]).toEqual(
    TEST_ACCOUNTS.slice(0, 2).map(({ address }) => address),
  );
  const signing = rig.site.custody.authorize({ plan: await rig.plan({ outputs: [pay(5)] }, rig.site.view) });
  expect((await rig.user.approve()).requester.wallet).toBe('Wallet 1');
  expect((await signing).data.spendAuths).toHaveLength(1);
  expect(rig.news).toEqual([]);
});

test('a site that is moved hears of its end and then of its return, and its open calls end', async () => {
  const rig = await twoWallets();
  const mark = await rig.wallet.siteAccess.connectionMark(SITE);
  const stream = rig.site.view.statusStream({})[Symbol.asyncIterator]();
  await stream.next();
  await rig.commands.changeGrant({ origin: SITE, grant: FULL_GRANT });
  await expect(all({ [Symbol.asyncIterator]: () => stream })).rejects.toThrow('changed what this site may do');
  expect(rig.news).toEqual(['ended', 'resumed']);
  expect(await addressOf(rig.site)).toBe(TEST_ACCOUNTS[1].address);
  expect(await rig.wallet.siteAccess.connectionMark(SITE)).not.toBe(mark);

  // It does not fall back on the wallet that it was on before.
  await rig.commands.removeWallet({ id: rig.state.wallet.id, password: PASSWORD });
  expect(await rig.wallet.siteAccess.isApproved(SITE)).toBe(false);
});

test('a site of format 1 with grants on two wallets settles on the one in view', async () => {
  const rig = await twoWallets();
  await rig.stores.local.set({ sites: { [SITE]: { [rig.first]: FULL_GRANT, [rig.state.wallet.id]: FULL_GRANT } } });
  expect(await addressOf(rig.site)).toBe(TEST_ACCOUNTS[1].address);
  await rig.commands.switchWallet({ id: rig.first });
  expect(await addressOf(rig.site)).toBe(TEST_ACCOUNTS[1].address);
});

test('planning while locked asks once for the password and goes on, and reading opens no window', async () => {
  const rig = await onDevnet();
  const site = await rig.connect(SITE);
  const news = [];
  rig.wallet.siteAccess.onNews((_, told) => news.push(...told));
  const plan = () => rig.plan({ outputs: [pay(5)] }, site.view);
  await rig.commands.lock({});
  const opened = rig.user.opened;
  await expect(site.view.status({})).rejects.toThrow('locked');
  expect(rig.user.opened).toBe(opened);

  const plans = Promise.all([plan(), plan()]);
  await until(() => rig.user.open.size === 1);
  await rig.commands.unlock({ password: PASSWORD });
  expect(await plans).toHaveLength(2);
  expect(rig.user.opened).toBe(opened + 1);
  await until(() => news.includes('resumed'));

  // A dapp that plans as the user types is not to open window after window.
  await rig.commands.lock({});
  const refused = expect(plan()).rejects.toThrow('locked');
  (await until(() => [...rig.user.open][0])).close();
  await refused;
  await expect(plan()).rejects.toThrow('locked');
  expect(rig.user.opened).toBe(opened + 2);
});

test('a site that only views opens no window by planning, and its requests start on a granted account', async () => {
  const rig = await onDevnet();
  const site = await rig.connect(SITE, { accounts: [1], canSign: false });
  const paying = rig.wallet.siteAccess.payment(SITE, never, {
    address: TEST_ACCOUNTS[1].address,
    asset: 'upenumbra',
    amount: '5',
  });
  expect((await rig.user.decide('deny')).account).toBe(1);
  await paying;
  const asking = rig.wallet.siteAccess.address(SITE, never);
  expect((await rig.user.decide('deny')).account).toBe(1);
  await asking;

  await rig.commands.lock({});
  const opened = rig.user.opened;
  await expect(rig.plan({ source: { account: 1 }, outputs: [pay(5)] }, site.view)).rejects.toThrow('locked');
  expect(rig.user.opened).toBe(opened);
});
