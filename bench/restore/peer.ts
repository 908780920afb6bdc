// The unmodified module, driven as Prax drives it: one stream, each block scanned in turn, a flush when the module asks
// for one and every 5,000 blocks, nullifiers looked up in IndexedDB, and the transactions of each block that is ours.
// Prax also fetches validators, assets and prices and builds views of transactions. The peer is spared that.
import type { JsonObject } from '@bufbuild/protobuf';
import { loadOfficial } from '@gloam/crypto-wasm';
import { createNodeClient } from '@gloam/node';
import type { Nullifier } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { MerkleRoot } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { base64 } from '@scure/base';
import { type IDBPDatabase, openDB } from 'idb';
import { balanceOf, type Restore, type Restored } from './outcome.ts';

const FLUSH_EVERY = 5000n;

const RECORD_TABLES = ['spendable_notes', 'swaps'];
const FLUSHED_TABLES = ['tree_commitments', 'tree_hashes', 'tree_last_position', 'full_sync_height', 'spendable_notes'];
const TABLES = [
  ...new Set([...RECORD_TABLES, ...FLUSHED_TABLES, 'transactions', 'assets', 'advice_notes', 'epochs', 'gas_prices']),
  'fmd_parameters',
  'app_parameters',
  'auctions',
  'auction_outstanding_reserves',
  'tree_last_forgotten',
];

interface Flush {
  height: bigint;
  sct_updates: { set_position: unknown; store_commitments: unknown[]; store_hashes: unknown[] };
  new_notes: JsonObject[];
}

async function save(db: IDBPDatabase, { height, sct_updates: updates, new_notes: notes }: Flush): Promise<void> {
  const transaction = db.transaction(FLUSHED_TABLES, 'readwrite');
  await Promise.all([
    ...updates.store_commitments.map(commitment => transaction.objectStore('tree_commitments').put(commitment)),
    ...updates.store_hashes.map(hash => transaction.objectStore('tree_hashes').put(hash)),
    ...notes.map(note => transaction.objectStore('spendable_notes').put(note)),
    transaction.objectStore('tree_last_position').put(updates.set_position, 'last'),
    transaction.objectStore('full_sync_height').put(height, 'last'),
    transaction.done,
  ]);
}

async function spend(db: IDBPDatabase, nullifier: Nullifier, height: bigint): Promise<boolean> {
  for (const table of RECORD_TABLES) {
    const record = (await db.getFromIndex(table, 'nullifier', base64.encode(nullifier.inner))) as
      JsonObject | undefined;
    if (!record) continue;
    await db.put(table, { ...record, heightSpent: String(height) });
    return true;
  }
  return false;
}

export async function peer({ url, fullViewingKey, tip }: Restore): Promise<Restored> {
  const start = performance.now();
  const node = createNodeClient(url);
  const db = await openDB('peer', 1, {
    upgrade(fresh) {
      for (const name of TABLES) {
        if (!RECORD_TABLES.includes(name)) fresh.createObjectStore(name, { autoIncrement: true });
        else
          fresh
            .createObjectStore(name, { keyPath: 'noteCommitment.inner' })
            .createIndex('nullifier', 'nullifier.inner');
      }
    },
  });
  const constants = { name: 'peer', version: 1, tables: Object.fromEntries(TABLES.map(name => [name, name])) };
  const server = await (
    await loadOfficial()
  ).ViewServer.new(fullViewingKey, { hashes: [], commitments: [] }, constants);

  for await (const { compactBlock } of node.compactBlock.compactBlockRange({ endHeight: BigInt(tip) })) {
    const { height, nullifiers } = compactBlock!;
    const isPaid = await server.scan_block(compactBlock!.toBinary(), false);
    if (isPaid || height % FLUSH_EVERY === 0n || height === BigInt(tip))
      await save(db, server.flush_updates() as Flush);
    const spent = nullifiers.length ? await Promise.all(nullifiers.map(nullifier => spend(db, nullifier, height))) : [];
    if (!isPaid && !spent.includes(true)) continue;
    const { transactions } = await node.app.transactionsByHeight({ blockHeight: height });
    for (const transaction of transactions) await db.put('transactions', transaction.toJson());
  }
  const ms = performance.now() - start;

  const notes = (await db.getAll('spendable_notes')) as JsonObject[];
  return {
    ms,
    root: MerkleRoot.fromBinary(server.get_sct_root()).inner,
    balance: balanceOf(notes.map(note => SpendableNoteRecord.fromJson(note))),
    transactions: await db.count('transactions'),
  };
}
