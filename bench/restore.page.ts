// The page's thread stands in for the extension's engine worker. Each side starts cold, with an empty profile.
import { parseViewingKey } from '@gloam/crypto-wasm/viewing-key';
import { treeFromBytes } from '@gloam/protocol/tree/bytes';
import { rootOf } from '@gloam/protocol/tree/tree';
import { createNodeClient } from '@gloam/node/client';
import type { SyncStatus } from '@gloam/sync/status';
import { runSync } from '@gloam/sync/sync';
import { createPool } from '@gloam/wallet/workers/pool';
import { spawnWorker } from '@gloam/wallet/workers/spawn';
import * as tables from '@gloam/storage/tables';
import { indexedDatabases } from '@gloam/storage/indexed-db/databases';
import { openWalletDatabase } from '@gloam/storage/wallet-database';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { balanceOf, type Restore, type Restored } from './restore/outcome.ts';

export { peer } from './restore/peer.ts';

/** As many as the extension starts. */
const MAX_WORKERS = 8;

/** `quarterMs` is the time that each quarter of the chain took. */
export async function ours({
  url,
  chainId,
  fullViewingKey,
  tip,
}: Restore): Promise<Restored & { quarterMs: number[] }> {
  const start = performance.now();
  const pool = createPool({ size: Math.min(navigator.hardwareConcurrency, MAX_WORKERS), spawn: spawnWorker });
  const database = await openWalletDatabase(indexedDatabases, crypto.getRandomValues(new Uint8Array(32)), chainId);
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
    wallets: [{ database, viewingKey: parseViewingKey(FullViewingKey.fromBinary(fullViewingKey)), onStatus }],
    trialDecrypt: (key, records) => pool.run('trialDecrypt', { key, records }),
    signal: stop.signal,
  });
  const ms = performance.now() - start;
  pool.close();
  if (last?.state !== 'synced' || last.height !== tip)
    throw new Error(`The restore ended with ${JSON.stringify(last)}.`);

  return {
    ms,
    quarterMs: marks.slice(1).map((mark, at) => Math.round(mark - marks[at]!)),
    root: rootOf(treeFromBytes((await database.get(tables.tree))!)),
    balance: balanceOf(await database.all(tables.notes)),
    // On a chain of this length they wait for the user's choice, and the wallet knows their blocks.
    transactions: last.missingTransactions ?? 0,
  };
}
