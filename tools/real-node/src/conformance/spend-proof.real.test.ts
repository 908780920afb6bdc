// The wallet's own proof of a spend, on both nodes.
import { TEST_ACCOUNTS } from '@gloam/devnet/accounts';
import { defaultGenesis } from '@gloam/devnet/genesis';
import { createKit } from '@gloam/devnet/test-support/kit';
import { createNodeClient } from '@gloam/node/client';
import { proveSpend } from '@gloam/sync/spend-proof';
import { createWallet } from '@gloam/sync/test-support/wallet';
import { bytesToHex } from '@noble/hashes/utils.js';
import { expect, it, onTestFinished } from 'vitest';
import { startPair } from './test-support/pair.ts';

it('proves on both nodes that a note is unspent, and then which transaction spent it', async () => {
  const genesis = defaultGenesis();
  const pair = await startPair(genesis);
  onTestFinished(pair.stop);
  const { payment } = await createKit(pair.real.url);
  const nullifier = bytesToHex(payment.body.actions[0].action.value.body.nullifier.inner);
  await pair.reach(3n);

  async function proverFor({ url, app }) {
    const { chainId } = (await app.appParameters({})).appParameters;
    const wallet = await createWallet(TEST_ACCOUNTS[0].phrase, chainId);
    wallet.sync(url, { timing: { pollMs: 1000 } });
    await wallet.until(({ state }) => state === 'synced');
    await wallet.stop();
    const options = {
      node: createNodeClient(url),
      chainId,
      database: wallet.database,
      now: Date.now,
      signal: new AbortController().signal,
      // The devnet makes a block only when it is led there.
      untilScanned: async height => (await pair.reach(BigInt(height)), height),
    };
    return () => proveSpend(options, nullifier);
  }
  const provers = { real: await proverFor(pair.real), devnet: await proverFor(pair.devnet) };

  for (const [name, prove] of Object.entries(provers)) {
    expect(await prove(), name).toEqual({ height: expect.any(Number) });
  }
  const { hash, height } = await pair.commit(payment);
  await pair.reach(height);
  await pair.expectSame(({ storage }) =>
    storage.keyValue({ key: `sct/nullifier_set/spent_nullifier_lookup/${nullifier}` }),
  );
  for (const [name, prove] of Object.entries(provers)) {
    const proof = await prove();
    expect(proof?.spend, name).toEqual({ id: bytesToHex(hash), height: Number(height) });
    expect(proof.height, name).toBeGreaterThanOrEqual(Number(height));
  }
});
