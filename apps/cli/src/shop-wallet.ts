import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { type Daemon, startDaemon } from '@gloam/daemon/daemon';
import { TEST_ACCOUNTS } from '@gloam/devnet';

/** Starts the demo shop's wallet: a daemon for the second test account. Stopping it deletes its data. */
export async function startShopWallet(nodeUrl: string): Promise<Daemon> {
  const folder = await mkdtemp(join(tmpdir(), 'gloam-shop-'));
  const viewingKey = await fullViewingKeyOf(TEST_ACCOUNTS[1].phrase);
  const daemon = await startDaemon({
    folder,
    viewingKey,
    nodes: [nodeUrl],
    host: '127.0.0.1',
    port: 0,
    log: () => undefined,
  });
  return { url: daemon.url, stop: () => daemon.stop().then(() => rm(folder, { recursive: true })) };
}
