// Sync over the lines that people have: slow, limited, and cut off by gateways.
import { allocationsFor, defaultGenesis, startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { createNodeClient, probeNode } from '@gloam/node';
import { tables } from '@gloam/storage';
import { expect, it, onTestFinished, vi } from 'vitest';
import { createWallet } from './test-support/wallet.ts';

const [{ phrase, address }] = TEST_ACCOUNTS;
const isSynced = ({ state }) => state === 'synced';

async function setUp(options) {
  const devnet = await startDevnet({ blockTimeMs: 100, ...options });
  onTestFinished(devnet.stop);
  const pay = () => fetch(`${devnet.url}/faucet`, { method: 'POST', body: JSON.stringify({ address }) });
  return { devnet, pay, wallet: await createWallet(phrase, devnet.chainId) };
}

/** A genesis block of about 80 kB, which takes two seconds at `SLOW`. */
const largeGenesis = async () =>
  defaultGenesis({
    epochDuration: 10,
    allocations: await allocationsFor(TEST_ACCOUNTS[1].phrase, Array(300).fill({ denom: 'upenumbra', amount: 1n })),
  });
const SLOW = { bytesPerSecond: 40_000 };

it('shows the progress of a genesis block on a slow line', async () => {
  const { devnet, wallet } = await setUp({ genesis: await largeGenesis(), line: SLOW });
  devnet.produceBlocks(3);
  wallet.sync(devnet.url);
  await wallet.until(isSynced);
  const received = wallet.statuses.flatMap(({ download }) => download?.received ?? []);
  expect(new Set(received).size).toBeGreaterThan(1);
  expect(received).toEqual(received.toSorted((a, b) => a - b));
});

it('says why a genesis block cannot arrive and what to do, and both remedies work', async () => {
  const line = { bytesPerSecond: 20_000, streamLimitMs: 1500 };
  const { devnet, wallet, pay } = await setUp({ genesis: await largeGenesis(), line });
  const birthday = devnet.produceBlocks(25);
  await pay();
  wallet.sync(devnet.url, { timing: { retryMs: 20 } });
  const { message } = await wallet.until(({ state }) => state === 'line_too_slow');
  expect(message).toMatch(
    /first block is \d+ kB .* it needs \d+ s, but the download is cut off after .* Choose another node/,
  );

  const younger = await createWallet(phrase, devnet.chainId);
  younger.sync(devnet.url, { birthday });
  await younger.until(isSynced);
  devnet.setLine();
  await wallet.until(isSynced);
  devnet.fail('halt');
  for (const each of [wallet, younger]) await each.reach(Number(devnet.produceBlocks(0)));
  const whole = await wallet.contents();
  const since = await younger.contents();
  expect([since.root, since.epochs, since.notes.length]).toEqual([whole.root, whole.epochs, 1]);
  expect(whole.notes).toContain(since.notes[0]);
});

it('gets through a rate limit with no alarm, and has its root proven', async () => {
  const { devnet, wallet } = await setUp({ line: { requestsPerSecond: 4, delayMs: 50 }, blockTimeMs: 500 });
  wallet.sync(devnet.url, { timing: { pollMs: 1000 } });
  await wallet.until(({ rootCheck }) => rootCheck === 'proven', 60_000);
  expect(wallet.statuses.filter(({ state }) => state === 'node_unreachable')).toEqual([]);
  const burst = Array.from({ length: 5 }, () =>
    fetch(devnet.url, { method: 'POST', headers: { 'content-type': 'application/grpc-web+proto' } }),
  );
  expect((await Promise.all(burst)).map(({ status }) => status)).toContain(429);
});

it.each(['429', '403', '502'])('stores no block while its check of the anchor is answered with %s', async kind => {
  const { devnet, wallet } = await setUp();
  const fault = devnet.fail(kind, { method: 'AnchorByHeight' });
  wallet.sync(devnet.url);
  await wallet.until(({ message }) => message.includes(`HTTP ${kind}`));
  await vi.waitUntil(() => fault.strikes() > 1, 30_000);
  expect(await wallet.database.get(tables.height)).toBeUndefined();
  fault.off();
  await wallet.until(isSynced);
});

it('is synced under a clock that is an hour fast, and says by how much', async () => {
  const { devnet, wallet } = await setUp();
  const now = () => Date.now() + 3_600_000;
  wallet.sync(devnet.url, { now });
  expect(await wallet.until(isSynced)).toMatchObject({ clockErrorMs: 3_600_000 });
  expect(wallet.statuses.filter(({ state }) => state === 'node_stale')).toEqual([]);
  expect(await probeNode(createNodeClient(devnet.url), now)).toMatchObject({ isStale: false });
});
