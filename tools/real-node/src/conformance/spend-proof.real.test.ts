// The wallet's own proof of a spend. Each node runs alone, since the devnet of a pair cannot sign as its validator.
import { defaultGenesis, startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { createKit } from '@gloam/devnet/test-support/kit';
import { createNodeClient } from '@gloam/node';
import { proveSpend } from '@gloam/sync';
import { createWallet } from '@gloam/sync/test-support/wallet';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startRealNode } from '../index.ts';

it.each([
  ['the real node', startRealNode],
  ['the devnet', startDevnet],
])('%s proves that a note is unspent, and then which transaction spent it', async (_, start) => {
  const { url, stop } = await start({ genesis: defaultGenesis(), blockTimeMs: 200 });
  onTestFinished(stop);
  const node = createNodeClient(url);
  const { chainId } = (await node.app.appParameters({})).appParameters;
  const { payment } = await createKit(url);
  const nullifier = bytesToHex(payment.body.actions[0].action.value.body.nullifier.inner);

  const timing = { pollMs: 1000 };
  const wallet = await createWallet(TEST_ACCOUNTS[0].phrase, chainId);
  wallet.sync(url, { timing });
  await wallet.until(({ isVerified }) => isVerified);
  const { signal } = new AbortController();
  const prove = () =>
    proveSpend({ node, chainId, database: wallet.database, now: Date.now, timing, signal }, nullifier);

  const before = await prove();
  expect(before).toEqual({ height: expect.any(Number) });

  const params = payment.toBinary();
  const hash = sha256(params);
  await node.tendermint.broadcastTxSync({ params });
  const height = Number((await vi.waitFor(() => node.tendermint.getTx({ hash }), { timeout: 60_000 })).height);
  await wallet.reach(height);
  const after = await prove();
  expect(after?.spend).toEqual({ id: bytesToHex(hash), height });
  expect(before.height).toBeLessThan(height);
  expect(after.height).toBeGreaterThanOrEqual(height);
});
