// Both sides run on the page's own thread.
import { loadOfficial, parseViewingKey } from '@gloam/crypto-wasm';
import { trialDecrypt } from '@gloam/crypto-wasm/trial-decrypt';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';

/** The same notes, in the form that each side takes. */
export interface Batch {
  readonly records: Uint8Array;
  readonly block: Uint8Array;
}

export interface Scanned {
  readonly ms: number;
  readonly found: number;
}

/** The peer wants a name for each of its tables, though this part of it opens none. */
const PEER_TABLES = [
  'assets',
  'advice_notes',
  'spendable_notes',
  'swaps',
  'fmd_parameters',
  'app_parameters',
  'gas_prices',
  'epochs',
  'transactions',
  'full_sync_height',
  'auctions',
  'auction_outstanding_reserves',
  'tree_commitments',
  'tree_hashes',
  'tree_last_position',
  'tree_last_forgotten',
];

export function ours(fullViewingKey: Uint8Array, { records }: Batch): Scanned {
  const key = parseViewingKey(FullViewingKey.fromBinary(fullViewingKey));
  const start = performance.now();
  const found = trialDecrypt(key, records).length;
  return { ms: performance.now() - start, found };
}

/** The peer's genesis scan, which only parses and decrypts, less the time that it takes when told to only parse. */
export async function peer(fullViewingKey: Uint8Array, { block }: Batch): Promise<Scanned> {
  const { ViewServer } = await loadOfficial();
  const tables = Object.fromEntries(PEER_TABLES.map(name => [name, name]));
  const server = await ViewServer.new(
    fullViewingKey,
    { hashes: [], commitments: [] },
    { name: 'peer', version: 1, tables },
  );
  async function timeScan(skipDecryption: boolean): Promise<number> {
    const start = performance.now();
    await server.scan_genesis_chunk(0n, block, skipDecryption);
    return performance.now() - start;
  }
  const parsingMs = await timeScan(true);
  const ms = (await timeScan(false)) - parsingMs;
  await server.genesis_advice(block);
  const found = (server.flush_updates() as { new_notes: unknown[] }).new_notes.length;
  server.free();
  return { ms, found };
}
