// The whole wallet behind a logging gateway, and what a site is told while history is missing.
import { Code } from '@connectrpc/connect';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { HISTORY_TIP, startAfterHistory } from '@gloam/devnet/test-support/history';
import { assetKey } from '@gloam/protocol';
import { all } from '@gloam/services/test-support/services';
import { expect, it, onTestFinished } from 'vitest';
import { startNodeGateway } from '../../../test-support/node-gateway.ts';
import { PASSWORD, startWallet, until } from './test-support/node-wallet.ts';

async function restore(url, phrase, timing) {
  const gateway = await startNodeGateway(url);
  const rig = await startWallet({ timing });
  onTestFinished(() => rig.close().then(gateway.stop));
  await rig.commands.setUp({ phrase, password: PASSWORD, node: { nodeUrl: gateway.url } });
  await until(() => rig.state.sync?.state === 'synced');
  return Object.assign(rig, { gateway });
}

const historyOf = rig => rig.history();

function totalsOf(entries) {
  const sums = new Map();
  for (const { account, assetId, amount } of entries.flatMap(({ changes }) => changes)) {
    const key = `${account} ${assetKey(assetId)}`;
    sums.set(key, (sums.get(key) ?? 0n) + amount);
  }
  return new Map([...sums].filter(([, amount]) => amount !== 0n));
}

it('sends a live node the same requests for a rich wallet and an empty one, through a payment and every read', async () => {
  const devnet = await startAfterHistory();
  onTestFinished(devnet.stop);
  const still = { pollMs: 600_000, proofMs: 600_000, stallMs: 600_000 };
  const rigs = await Promise.all(
    [TEST_ACCOUNTS[0].phrase, `${'abandon '.repeat(11)}about`].map(phrase => restore(devnet.url, phrase, still)),
  );
  async function untilQuiet() {
    const count = () => rigs.map(({ gateway }) => gateway.log.length).join();
    for (let last; last !== count(); await new Promise(resolve => setTimeout(resolve, 600))) last = count();
  }
  await untilQuiet();
  const paying = fetch(`${devnet.url}/faucet`, {
    method: 'POST',
    body: JSON.stringify({ address: TEST_ACCOUNTS[0].address }),
  });
  for (let blocks = 0; blocks < 4; blocks++) {
    await untilQuiet();
    const height = Number(devnet.produceBlocks(1));
    for (const rig of rigs) await rig.untilSynced(height);
  }
  await paying;

  for (const rig of rigs) {
    const request = { addressIndex: { account: 0 } };
    const reads = [
      'balances',
      'assets',
      'notes',
      'unclaimedSwaps',
      'ownedPositionIds',
      'auctions',
      'delegationsByAddressIndex',
      'unbondingTokensByAddressIndex',
    ];
    for (const name of reads) await all(rig.view[name](request));
    rig.entries = await historyOf(rig);
  }
  await untilQuiet();
  const [rich, empty] = rigs.map(({ gateway }) =>
    gateway.log.map(({ name, bytes }) => `${name} ${bytes.toString('hex')}`).sort(),
  );
  expect(rich).toEqual(empty);
  expect(rich.filter(line => line.startsWith('TransactionsByHeight'))).toHaveLength(11);
  expect(
    rigs.map(({ entries, state }) => [entries.length > 10, entries.every(({ time }) => time), state.sync.rootCheck]),
  ).toEqual([
    [true, true, 'proven'],
    [false, true, 'proven'],
  ]);
});

it('outlines a history that waits for a choice, and gives no site a short list', async () => {
  const devnet = await startAfterHistory();
  onTestFinished(devnet.stop);
  const rig = await restore(devnet.url, TEST_ACCOUNTS[0].phrase, { fewBlocks: 3 });
  const { view } = await rig.connect();
  const unused = await rig.connect('https://other.example', { accounts: [7], canSign: false });
  const refusal = { code: Code.FailedPrecondition, message: expect.stringContaining('Open History in Gloam') };
  for (const name of ['transactionInfo', 'ownedPositionIds', 'auctions', 'tournamentVotes']) {
    await expect(all(view[name]({})), name).rejects.toMatchObject(refusal);
  }
  expect(await all(view.transactionInfo({ startHeight: BigInt(HISTORY_TIP - 10) }))).toEqual([]);
  // The refusal would tell a site that another account has a past.
  expect(await all(unused.view.transactionInfo({}))).toEqual([]);

  const outlined = await historyOf(rig);
  expect(outlined.filter(({ isOutline }) => isOutline).map(({ text }) => text)).toEqual(
    expect.arrayContaining([expect.stringMatching(/^Spent 12\.00\d+ UM$/), 'Received 5 gm and 6 gn']),
  );
  await rig.commands.chooseHistory({ choice: 'all' });
  await until(() => rig.state.sync.needsHistoryChoice === false);
  expect(await all(view.transactionInfo({}))).toHaveLength(10);
  await rig.untilSynced();
  const whole = await historyOf(rig);
  expect(whole.some(({ isOutline }) => isOutline)).toBe(false);
  expect(totalsOf(outlined)).toEqual(totalsOf(whole));
});
