import { defaultGenesis, DEVNET_CHAIN_ID, TEST_ACCOUNTS } from '@gloam/devnet';
import { formatAddress, timeAt } from '@gloam/protocol';
import { addressAt } from '@gloam/crypto-wasm';
import { tables } from '@gloam/storage';
import { beforeAll, describe, expect, it } from 'vitest';
import { relayDeposit, startRealNode } from '../../../tools/real-node/src/index.ts';
import { createNodeClient } from '@gloam/node';
import { createWallet } from './test-support/wallet.ts';

const NEW_PHRASE = `${'abandon '.repeat(11)}about`;
const timing = { pollMs: 500 };
const isProven = ({ state, rootCheck }) => state === 'synced' && rootCheck === 'proven';

describe('sync on a real node', () => {
  let url;
  const tip = async () => (await createNodeClient(url).tendermint.getStatus({})).syncInfo.latestBlockHeight;

  beforeAll(async () => {
    const node = await startRealNode({ genesis: defaultGenesis({ epochDuration: 5 }), blockTimeMs: 100 });
    url = node.url;
    return node.stop;
  });

  it('finds its genesis notes, and proves its root against app hashes while epochs pass', async () => {
    const wallet = await createWallet(TEST_ACCOUNTS[0].phrase, DEVNET_CHAIN_ID);
    wallet.sync(url, { timing });
    const { provenHeight } = await wallet.until(isProven);
    await wallet.until(status => isProven(status) && status.provenHeight > provenHeight + 10);
    expect((await wallet.database.all(tables.notes)).length).toBeGreaterThan(0);
    expect((await wallet.database.get(tables.fmdParameters)).asOfBlockHeight).toBeGreaterThan(0n);
    expect(wallet.statuses.filter(status => status.state === 'tree_mismatch')).toEqual([]);
  });

  it("goes on from the node's frontier to a proven root", async () => {
    const wallet = await createWallet(NEW_PHRASE, DEVNET_CHAIN_ID);
    wallet.sync(url, { start: 'frontier', birthday: await tip(), timing });
    const { provenHeight } = await wallet.until(isProven);
    await wallet.until(status => status.provenHeight > provenHeight + 5);
    expect(await wallet.database.get(tables.epochs, '0')).toBeUndefined();
  });

  it('finds a deposit to an ephemeral address that came between its creation and its first sync', async () => {
    const { database, viewingKey, ...wallet } = await createWallet(NEW_PHRASE, DEVNET_CHAIN_ID);
    const birthday = await tip();
    const index = { account: 3, randomizer: new Uint8Array(12).fill(7) };
    const deposit = await relayDeposit(url, { to: formatAddress(addressAt(viewingKey, index)), amount: 5n });
    wallet.sync(url, { start: 'frontier', birthday, timing });
    await wallet.reach(deposit.height);

    expect(await database.all(tables.notes)).toMatchObject([{ addressIndex: index, heightCreated: deposit.height }]);
    expect((await database.all(tables.transactions)).map(({ id }) => tables.idOf(id))).toEqual([deposit.transactionId]);
    expect((await database.all(tables.assets)).map(({ base }) => base)).toEqual([deposit.denom]);
    // No transaction names this one, so it comes from the node's list.
    await expect.poll(async () => (await database.get(tables.denominations)).bases).toContain('wtest_usd');

    const { block } = await createNodeClient(url).tendermint.getBlockByHeight({ height: deposit.height });
    const error = async () => {
      const samples = (await database.all(tables.blockTimes)).flatMap(({ items }) => items);
      return Math.abs(timeAt(samples, Number(deposit.height))?.time - block.header.time.toDate());
    };
    await expect.poll(error, { timeout: 10_000 }).toBeLessThan(60_000);
  });
});
