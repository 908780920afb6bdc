// Several validators on loopback, each under its own CometBFT.
import type { JsonValue } from '@bufbuild/protobuf';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { spawnApp } from './app-process.ts';
import { locateCache } from './cache.ts';
import { configure, initHome } from './cometbft.ts';
import { waitUntilReady } from './start.ts';

interface NetworkOptions {
  /** `GenesisContent` in protobuf JSON. Its first validators get the nodes' consensus keys. Any others stay offline. */
  genesis: JsonValue;
  nodes: number;
  blockTimeMs: number;
}

export async function startRealNetwork({
  genesis,
  nodes,
  blockTimeMs,
}: NetworkOptions): Promise<{ urls: string[]; stop: () => Promise<void> }> {
  const { app: executable, cometbft } = locateCache();
  const folders = await Promise.all(Array.from({ length: nodes }, () => mkdtemp(join(tmpdir(), 'gloam-real-node-'))));
  const homes = await Promise.all(folders.map(folder => initHome(cometbft, folder)));
  const rpcs = await configure(homes, genesis, blockTimeMs);
  const apps = folders.map((home, at) =>
    spawnApp({ executable, cometbft, cometbftRpc: rpcs[at]!, home, port: 0, ibc: false }),
  );
  async function stop(): Promise<void> {
    await Promise.all(apps.map(app => app.stop()));
    await Promise.all(folders.map(folder => rm(folder, { recursive: true, force: true })));
  }
  try {
    return { urls: await Promise.all(apps.map(app => waitUntilReady(app, blockTimeMs))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
