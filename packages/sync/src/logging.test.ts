import { TEST_ACCOUNTS } from '@gloam/devnet';
import { sendLogTo } from '@gloam/protocol';
import { expect, it, onTestFinished, vi } from 'vitest';
import { chainOf, loadRecording } from './test-support/faulty-node.ts';
import { createWallet, startFaultyNode } from './test-support/wallet.ts';

const recording = await loadRecording();

async function setUp() {
  const wallet = await createWallet(TEST_ACCOUNTS[0].phrase, recording.parameters.chainId);
  const node = await startFaultyNode(recording, chainOf(recording.blocks), 200);
  const log = [];
  sendLogTo(entry => log.push(entry));
  onTestFinished(() => sendLogTo(undefined));
  return { wallet, node, log };
}

const badGateway = (_frames, response) => response.writeHead(502).end();
const TRANSACTIONS_FAILED = 'Could not fetch the transactions of a block';

it('logs a failed attempt with its state and its cause', async () => {
  const { wallet, node, log } = await setUp();
  node.faults.CompactBlockRange = badGateway;
  wallet.sync(node.url);
  await wallet.pass('node_unreachable');
  expect(log).toContainEqual(
    expect.objectContaining({
      description: 'A sync attempt failed (node_unreachable)',
      error: expect.objectContaining({ code: 'unavailable' }),
    }),
  );
});

it('logs a request for transactions that fails', async () => {
  const { wallet, node, log } = await setUp();
  node.faults.TransactionsByHeight = badGateway;
  wallet.sync(node.url);
  await expect.poll(() => log.map(entry => entry.description), { timeout: 30_000 }).toContain(TRANSACTIONS_FAILED);
});

it('logs nothing for the requests that are cancelled when sync stops', async () => {
  const { wallet, node, log } = await setUp();
  node.faults.TransactionsByHeight = () => true;
  wallet.sync(node.url, { timing: { stallMs: 600_000 } });
  await vi.waitUntil(() => node.count('TransactionsByHeight') > 0, 30_000);
  log.length = 0;
  await wallet.stop();
  // The cancelled requests reject after sync has stopped.
  await new Promise(resolve => setTimeout(resolve, 200));
  expect(log).toEqual([]);
});
