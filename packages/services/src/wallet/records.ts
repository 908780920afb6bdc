// The database's tables, decoded and held in memory. Each read first catches up with what sync has committed.
import { type AssetCatalog, assetCatalog } from '@gloam/protocol/asset-registry';
import type { Price } from '@gloam/protocol/portfolio/prices';
import type { Stake } from '@gloam/protocol/portfolio/stake';
import { delegationDenom } from '@gloam/protocol/portfolio/tokens';
import { ONLY, type Table } from '@gloam/storage/table';
import * as tables from '@gloam/storage/tables';
import type { Changes, Version, WalletDatabase } from '@gloam/storage/wallet-database';
import type { AppParameters } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import type { FmdParameters } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type {
  SpendableNoteRecord,
  SwapRecord,
  TransactionInfo,
} from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';

/** The wallet at the end of one block. Later commits do not change it. Maps are keyed by `tables.idOf`. */
export interface Records {
  height?: bigint;
  notes: ReadonlyMap<string, SpendableNoteRecord>;
  swaps: ReadonlyMap<string, SwapRecord>;
  assets: AssetCatalog;
  /** Keyed by the index, in decimal. */
  epochs: ReadonlyMap<string, Epoch>;
  gasPrices: ReadonlyMap<string, GasPrices>;
  appParameters?: AppParameters;
  fmdParameters?: FmdParameters;
  /** Keyed by `priceId`. */
  prices: ReadonlyMap<string, Price>;
  stake?: Stake;
  /** Keyed by the transaction's id. One that sync has just found in a block may linger for a moment. */
  broadcasts: ReadonlyMap<string, tables.Broadcast>;
}

export type Transactions = ReadonlyMap<string, TransactionInfo>;

/** `held` itself if the table has not changed, and otherwise a new map. */
function applied<T>(held: ReadonlyMap<string, T>, table: Table<T>, changes: Changes): ReadonlyMap<string, T> {
  const entries = changes.tables.get(table.name) ?? [];
  if (entries.length === 0) return held;
  const next = new Map(held);
  for (const { id, bytes } of entries) {
    if (bytes) next.set(id, table.decode(bytes));
    else next.delete(id);
  }
  return next;
}

function latest<T>(held: T | undefined, table: Table<T>, changes: Changes): T | undefined {
  return applied(new Map(held === undefined ? [] : [[ONLY, held]]), table, changes).get(ONLY);
}

function follow<S>(
  database: WalletDatabase,
  followed: readonly { name: string }[],
  initial: S,
  update: (state: S, changes: Changes) => S,
): () => Promise<S> {
  let state = initial;
  let version: Version | undefined;
  let last: Promise<unknown> = Promise.resolve();
  return () => {
    const caughtUp = last.then(async () => {
      const changes = await database.changesSince(version, followed);
      const isSameGeneration = changes.version.generation === version?.generation;
      if (!isSameGeneration || changes.version.revision !== version?.revision) {
        [state, version] = [update(isSameGeneration ? state : initial, changes), changes.version];
      }
      return state;
    });
    last = caughtUp.catch(() => undefined);
    return caughtUp;
  };
}

export function followRecords(database: WalletDatabase, chainId: string): () => Promise<Records> {
  const { height, notes, swaps, assets, epochs, gasPrices, appParameters, fmdParameters, prices, stake } = tables;
  const [bundled, denoms] = [assetCatalog(chainId), new Set<string>()];
  const catalog = (held: AssetCatalog, changes: Changes): AssetCatalog => {
    if (held === bundled) denoms.clear();
    const known = denoms.size;
    for (const { base } of applied(new Map<string, Metadata>(), assets, changes).values()) denoms.add(base);
    // Dapps expect to find every validator's token among the assets, held or not.
    for (const { validator } of latest(undefined, stake, changes)?.validators ?? []) {
      if (validator?.identityKey) denoms.add(delegationDenom(validator.identityKey));
    }
    return denoms.size === known ? held : assetCatalog(chainId, denoms);
  };
  return follow<Records>(
    database,
    [height, notes, swaps, assets, epochs, gasPrices, appParameters, fmdParameters, prices, stake, tables.broadcasts],
    {
      notes: new Map(),
      swaps: new Map(),
      epochs: new Map(),
      gasPrices: new Map(),
      prices: new Map(),
      assets: bundled,
      broadcasts: new Map(),
    },
    (held, changes) => ({
      height: latest(held.height, height, changes),
      notes: applied(held.notes, notes, changes),
      swaps: applied(held.swaps, swaps, changes),
      assets: catalog(held.assets, changes),
      epochs: applied(held.epochs, epochs, changes),
      gasPrices: applied(held.gasPrices, gasPrices, changes),
      appParameters: latest(held.appParameters, appParameters, changes),
      fmdParameters: latest(held.fmdParameters, fmdParameters, changes),
      prices: applied(held.prices, prices, changes),
      stake: latest(held.stake, stake, changes),
      broadcasts: applied(held.broadcasts, tables.broadcasts, changes),
    }),
  );
}

/** Apart from the rest, because transactions are large and only history needs them all. */
export const followTransactions = (database: WalletDatabase): (() => Promise<Transactions>) =>
  follow<Transactions>(database, [tables.transactions], new Map(), (held, changes) =>
    applied(held, tables.transactions, changes),
  );
