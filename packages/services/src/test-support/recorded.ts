import { afterAll, beforeAll, vi } from 'vitest';
import { recordedWallets, startReplay } from '../../../../test-support/vectors.ts';
import { openServices } from './services.ts';

const CHAIN_ID = 'gloam-recorded-1';
export const TIP = 2191n;

/** For a `describe`: the replay, and what `openServices` gives for each named wallet once synced, with `pcli` beside it. */
export function onRecordedChain(...names) {
  const chain = {
    open: (name, url = chain.replay.url) => openServices({ phrase: pcliOf(name).seedPhrase, url, chainId: CHAIN_ID }),
  };
  const pcliOf = name => recordedWallets().find(wallet => wallet.name === name);
  beforeAll(async () => {
    chain.replay = await startReplay();
    for (const name of names) {
      chain[name] = { ...(await chain.open(name)), pcli: pcliOf(name) };
      await chain[name].sync();
      // The jailed validator comes last.
      await vi.waitUntil(async () => (await chain[name].wallet.records()).stake?.validators.length === 2, {
        timeout: 30_000,
      });
      await chain[name].stopSync();
    }
  }, 180_000);
  afterAll(async () => {
    for (const name of names) await chain[name]?.close();
    chain.replay?.stop();
  });
  return chain;
}
