// Sync against each of the devnet's faults, both while it catches up and at the tip.
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { tables } from '@gloam/storage';
import { openDB } from 'idb';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createWallet } from './test-support/wallet.ts';

const [{ phrase, address }] = TEST_ACCOUNTS;
const QUICK = { pollMs: 100, stallMs: 1500, staleMs: 2000, proofMs: 60_000 };
const isSynced = ({ state }) => state === 'synced';

async function setUp() {
  const devnet = await startDevnet({ blockTimeMs: 100 });
  onTestFinished(devnet.stop);
  devnet.produceBlocks(30);
  const pay = () => fetch(`${devnet.url}/faucet`, { method: 'POST', body: JSON.stringify({ address }) });
  return { devnet, pay, wallet: await createWallet(phrase, devnet.chainId) };
}

async function expectUndisturbed(devnet, ...wallets) {
  devnet.fail('halt');
  const twin = await createWallet(phrase, devnet.chainId);
  const tip = Number(devnet.produceBlocks(0));
  twin.sync(devnet.url);
  for (const wallet of [twin, ...wallets]) {
    await wallet.reach(tip);
    await wallet.stop();
    expect(await wallet.contents()).toEqual(await twin.contents());
  }
}

describe('under a fault of the node', () => {
  it.each([
    ['cut', 'node_unreachable', 'connection to the node broke'],
    ['stall', 'node_unreachable', 'stopped sending'],
    ['early-end', 'node_unreachable', 'ended its stream of blocks early'],
    ['skip', 'node_unreachable', 'ended its stream of blocks early'],
    ['reorder', 'bad_blocks', 'out of order'],
    ['302', 'node_unreachable', 'redirects'],
    ['401', 'node_unreachable', 'asks for a password or key'],
    ['403', 'node_unreachable', 'refuses access'],
    ['429', 'node_unreachable', 'HTTP 429'],
    ['502', 'node_unreachable', 'HTTP 502'],
    ['missing-method', 'node_unreachable', 'lacks a method'],
    ['silence', 'node_unreachable', 'does not answer'],
    ['lost-request', 'node_unreachable', 'cannot reach its node'],
    ['lost-reply', 'node_unreachable', 'cannot reach its node'],
  ])('sync names %s, is not synced meanwhile, and recovers', async (kind, state, words) => {
    const { devnet, pay, wallet } = await setUp();
    const newcomer = await createWallet(phrase, devnet.chainId);
    // As in the product, the queue gives up on a limited node before a call times out.
    const timing = { ...QUICK, ...(kind === '429' && { stallMs: 15_000 }) };
    wallet.sync(devnet.url, { timing });
    await wallet.until(isSynced);

    const fault = devnet.fail(kind);
    newcomer.sync(devnet.url, { timing });
    for (const each of [wallet, newcomer]) {
      await each.until(status => status.state === state && status.message.includes(words));
    }
    const since = wallet.statuses.length;
    const strikes = fault.strikes();
    await pay();
    await vi.waitUntil(() => fault.strikes() > strikes + 2, 30_000);
    expect([...wallet.statuses.slice(since), ...newcomer.statuses].filter(isSynced)).toEqual([]);

    fault.off();
    for (const each of [wallet, newcomer]) await each.until(isSynced);
    await expectUndisturbed(devnet, wallet, newcomer);
  });

  it('sync gets through when any block may be cut, lost, repeated or reordered', async () => {
    const { devnet, pay, wallet } = await setUp();
    const faults = ['cut', 'early-end', 'skip', 'repeat', 'reorder'].map((kind, seed) =>
      devnet.fail(kind, { chance: 0.08, seed }),
    );
    wallet.sync(devnet.url, { timing: QUICK });
    while (faults.some(fault => fault.strikes() < 3)) await pay();
    const height = Number(devnet.produceBlocks(0));
    await wallet.reach(height);
    faults.forEach(fault => fault.off());
    await expectUndisturbed(devnet, wallet);
  });

  it.each([
    ['stale', "behind this wallet's"],
    ['halt', 'the chain has halted'],
  ])('sync names a node that is %s, and recovers', async (kind, words) => {
    const { devnet, pay, wallet } = await setUp();
    wallet.sync(devnet.url, { timing: QUICK });
    await wallet.until(isSynced);
    const fault = devnet.fail(kind);
    const paid = pay();
    await wallet.until(({ state, message }) => state === 'node_stale' && message.includes(words));
    fault.off();
    await paid;
    await wallet.until(isSynced);
    await expectUndisturbed(devnet, wallet);
  });
});

it.each(['its own read', "another thread's read"])('rebuilds a database that %s finds damaged', async finder => {
  const { devnet, pay, wallet } = await setUp();
  const before = new Set((await indexedDB.databases()).map(({ name }) => name));
  const damaged = await createWallet(phrase, devnet.chainId);
  await pay();
  for (const each of [wallet, damaged]) each.sync(devnet.url, { timing: { pollMs: 100 } });
  await damaged.until(isSynced);
  devnet.fail('halt');
  await damaged.reach(Number(devnet.produceBlocks(0)));

  const db = await openDB((await indexedDB.databases()).find(({ name }) => !before.has(name)).name);
  if (finder === 'its own read') await damaged.stop();
  await db.clear('rows');
  db.close();
  if (finder === 'its own read') damaged.sync(devnet.url);
  else await expect(damaged.database.all(tables.notes)).rejects.toThrow('rebuilding it from the chain');

  await damaged.until(() => damaged.statuses.some(({ message }) => message.startsWith('Rebuilding')));
  await expectUndisturbed(devnet, wallet, damaged);
});
