// The official planner and viewer read IndexedDB in a fixed layout, of protobuf JSON.
import 'fake-indexeddb/auto';
import { openDB } from 'idb';
import { feeAssetOf } from '../assets.ts';

const TABLES = [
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

// The module looks for IndexedDB on a window.
globalThis.window ??= globalThis;
globalThis.Window ??= Object;

let count = 0;

/** Fills a new database, and gives the constants by which the official module finds it. */
export async function officialDatabase({ assets = [], notes = [], swaps = [], transactions = [], ...chain }) {
  const name = `official-${count++}`;
  const database = await openDB(name, 1, {
    upgrade(db) {
      for (const table of TABLES) {
        const keyPath = table === 'assets' ? 'penumbraAssetId.inner' : undefined;
        db.createObjectStore(table, { keyPath }).createIndex('nullifier', 'nullifier.inner');
      }
    },
  });
  const put = (table, message, key) => database.put(table, message.toJson(), key.toJson?.().inner ?? key);
  const { chainId, fmdParameters, gasPrices, altGasPrices = [] } = chain;
  await Promise.all([
    ...assets.map(metadata => database.put('assets', metadata.toJson())),
    ...notes.map(record => put('spendable_notes', record, record.noteCommitment)),
    ...swaps.map(record => put('swaps', record, record.swapCommitment)),
    ...transactions.map(info => put('transactions', info, info.id)),
    ...(gasPrices ? [gasPrices, ...altGasPrices] : []).map(prices => put('gas_prices', prices, feeAssetOf(prices))),
    chain.epoch && put('epochs', chain.epoch, 0),
    ...(chain.reserves ?? []).map(([id, held]) =>
      database.put('auction_outstanding_reserves', held, id.toJson().inner),
    ),
    fmdParameters && put('fmd_parameters', fmdParameters, 'params'),
    database.put('app_parameters', { chainId, sctParams: { epochDuration: '100' } }, 'params'),
  ]);
  database.close();
  return { name, version: 1, tables: Object.fromEntries(TABLES.map(table => [table, table])) };
}
