// The page's thread stands in for the extension's engine worker. Each side starts cold, with an empty profile.
import { parseViewingKey } from '@gloam/crypto-wasm';
import { createNodeClient } from '@gloam/node';
import { rootOf, treeFromBytes } from '@gloam/protocol';
import { indexedDatabases } from '@gloam/storage/indexed-db';
import { openWalletDatabase, tables } from '@gloam/storage';
import { runSync, type SyncStatus } from '@gloam/sync';
import { createPool, poolSizeFor } from '@gloam/wallet/engine';
import { spawnWorker } from '@gloam/wallet/browser-workers';
import { equalBytes } from '@noble/curves/utils.js';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { balanceOf, type Restore, type Restored } from './restore/outcome.ts';

export { peer } from './restore/peer.ts';

/** `quarterMs` is the time that each quarter of the chain took. */
export async function ours({
  url,
  chainId,
  fullViewingKey,
  tip,
  others = [],
}: Restore): Promise<Restored & { quarterMs: number[] }> {
  const start = performance.now();
  const pool = createPool({ size: poolSizeFor(navigator.hardwareConcurrency), spawn: spawnWorker });
  const walletOf = async (key: Uint8Array) => ({
    database: await openWalletDatabase(indexedDatabases, crypto.getRandomValues(new Uint8Array(32)), chainId),
    viewingKey: parseViewingKey(FullViewingKey.fromBinary(key)),
  });
  const [own, ...rest] = await Promise.all([fullViewingKey, ...others].map(walletOf));
  const { database } = own!;
  const stop = new AbortController();
  const marks = [start];
  let last: SyncStatus | undefined;

  function onStatus(status: SyncStatus): void {
    last = status;
    while ((status.scannedHeight ?? status.height ?? 0) >= (marks.length * tip) / 4) marks.push(performance.now());
    if (status.state !== 'connecting' && status.state !== 'syncing') stop.abort();
  }

  await runSync({
    node: createNodeClient(url),
    chainId,
    wallets: [{ ...own!, onStatus }, ...rest.map(wallet => ({ ...wallet, onStatus: () => undefined }))],
    trialDecrypt: (key, records) => pool.run('trialDecrypt', { key, records }),
    signal: stop.signal,
  });
  const ms = performance.now() - start;
  pool.close();
  if (last?.state !== 'synced' || last.height !== tip)
    throw new Error(`The restore ended with ${JSON.stringify(last)}.`);

  const [root, ...otherRoots] = await Promise.all(
    [own!, ...rest].map(async wallet => rootOf(treeFromBytes((await wallet.database.get(tables.tree))!))),
  );
  if (!otherRoots.every(other => equalBytes(other, root!))) throw new Error('The wallets ended with different roots.');

  return {
    ms,
    quarterMs: marks.slice(1).map((mark, at) => Math.round(mark - marks[at]!)),
    root: root!,
    balance: balanceOf(await database.all(tables.notes)),
    // On a chain of this length they wait for the user's choice, and the wallet knows their blocks.
    transactions: last.missingTransactions ?? 0,
  };
}
