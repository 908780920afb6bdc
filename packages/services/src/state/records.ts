// The database's tables, decoded and held in memory. Each read first catches up with what sync has committed.
import { assetCatalog, type AssetCatalog, type Naming, type Registry } from '@gloam/protocol/registry';
import type { TimeSample } from '@gloam/protocol';
import { delegationDenom, type Holding, holdingsOf, isListed, type Price, type Stake } from '@gloam/protocol/portfolio';
import {
  type Changes,
  ONLY,
  type Payment,
  payments,
  type Table,
  tables,
  type Version,
  type WalletDatabase,
} from '@gloam/storage';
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
import { Mutex } from 'async-mutex';
import { memoizeLast } from './memoize-last.ts';

/** The part of the records that stays small, however many notes the wallet has. */
export interface Overview {
  height?: bigint;
  assets: AssetCatalog;
  registry?: Registry;
  appParameters?: AppParameters;
  /** Keyed by `priceId`. */
  prices: ReadonlyMap<string, Price>;
  stake?: Stake;
  /** Absent unless the stored balances are for `height`. */
  balances?: tables.Balances;
}

/** The wallet at the end of one block. Later commits do not change it. Maps are keyed by `tables.idOf`. */
export interface Records extends Overview {
  notes: ReadonlyMap<string, SpendableNoteRecord>;
  swaps: ReadonlyMap<string, SwapRecord>;
  /** Keyed by the index, in decimal. */
  epochs: ReadonlyMap<string, Epoch>;
  gasPrices: ReadonlyMap<string, GasPrices>;
  fmdParameters?: FmdParameters;
  /** The heights of blocks that involve the wallet, and whose transactions have not been fetched. */
  missing: ReadonlyMap<string, bigint>;
  /** The notes made up to this block are in a tree whose root the validators signed. */
  provenHeight?: number;
  /** By id. A transaction's stage is updated a moment after the block that decides it. */
  payments: ReadonlyMap<string, Payment>;
}

export type Transactions = ReadonlyMap<string, TransactionInfo>;

/** Returns `held` itself if the table has not changed, and otherwise a new map. */
function applyChanges<T>(held: ReadonlyMap<string, T>, table: Table<T>, changes: Changes): ReadonlyMap<string, T> {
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
  return applyChanges(new Map(held === undefined ? [] : [[ONLY, held]]), table, changes).get(ONLY);
}

function follow<S>(
  database: WalletDatabase,
  followed: readonly { name: string }[],
  initial: S,
  update: (state: S, changes: Changes) => S,
): () => Promise<S> {
  let state = initial;
  let version: Version | undefined;
  const mutex = new Mutex();
  return () =>
    mutex.runExclusive(async () => {
      const changes = await database.changesSince(version, followed);
      const isSameGeneration = changes.version.generation === version?.generation;
      if (!isSameGeneration || changes.version.revision !== version?.revision) {
        state = update(isSameGeneration ? state : initial, changes);
        version = changes.version;
      }
      return state;
    });
}

/** Returns `held` itself if the changes add no new denomination. */
function denomsAfter(held: ReadonlySet<string>, changes: Changes): ReadonlySet<string> {
  const named = [
    ...Array.from(applyChanges(new Map<string, Metadata>(), tables.assets, changes).values(), ({ base }) => base),
    // Dapps expect to find every validator's token among the assets, held or not.
    ...(latest(undefined, tables.stake, changes)?.validators ?? [])
      .filter(isListed)
      .flatMap(({ validator }) => (validator?.identityKey ? delegationDenom(validator.identityKey) : [])),
  ];
  return named.every(base => held.has(base)) ? held : new Set([...held, ...named]);
}

type Unnamed<T> = Omit<T, 'assets' | 'registry'> & { denoms: ReadonlySet<string> };
type NamingSource = () => Naming | Promise<Naming>;

function named<T>(stored: () => Promise<Unnamed<T>>, naming: NamingSource): () => Promise<T> {
  const catalogOf = memoizeLast(assetCatalog);
  const withNames = memoizeLast(({ denoms, ...rest }: Unnamed<T>, names: Naming) => ({
    ...rest,
    registry: names.registry,
    assets: catalogOf(names, denoms),
  }));
  return async () => {
    const names = await naming();
    return withNames(await stored(), names) as T;
  };
}

const OVERVIEW_TABLES = [tables.height, tables.assets, tables.appParameters, tables.prices, tables.stake];
const NO_OVERVIEW: Unnamed<Overview> = { prices: new Map(), denoms: new Set() };

const overviewAfter = (held: Unnamed<Overview>, changes: Changes): Unnamed<Overview> => ({
  height: latest(held.height, tables.height, changes),
  denoms: denomsAfter(held.denoms, changes),
  appParameters: latest(held.appParameters, tables.appParameters, changes),
  prices: applyChanges(held.prices, tables.prices, changes),
  stake: latest(held.stake, tables.stake, changes),
});

export function followOverview(database: WalletDatabase, naming: NamingSource): () => Promise<Overview> {
  const stored = follow(database, [...OVERVIEW_TABLES, tables.balances], NO_OVERVIEW, (held, changes) => {
    const overview = overviewAfter(held, changes);
    const balances = latest(held.balances, tables.balances, changes);
    return { ...overview, balances: balances?.height === Number(overview.height) ? balances : undefined };
  });
  return named<Overview>(stored, naming);
}

export function followRecords(database: WalletDatabase, naming: NamingSource): () => Promise<Records> {
  const { notes, swaps, epochs, gasPrices, fmdParameters, missingTransactions, checkpoint } = tables;
  const stored = follow<Unnamed<Records>>(
    database,
    [...OVERVIEW_TABLES, notes, swaps, epochs, gasPrices, fmdParameters, payments, missingTransactions, checkpoint],
    {
      ...NO_OVERVIEW,
      notes: new Map(),
      swaps: new Map(),
      epochs: new Map(),
      gasPrices: new Map(),
      missing: new Map(),
      payments: new Map(),
    },
    (held, changes) => ({
      ...overviewAfter(held, changes),
      notes: applyChanges(held.notes, notes, changes),
      swaps: applyChanges(held.swaps, swaps, changes),
      epochs: applyChanges(held.epochs, epochs, changes),
      gasPrices: applyChanges(held.gasPrices, gasPrices, changes),
      fmdParameters: latest(held.fmdParameters, fmdParameters, changes),
      missing: applyChanges(held.missing, missingTransactions, changes),
      provenHeight: changes.tables.get(checkpoint.name)?.length
        ? latest(undefined, checkpoint, changes)?.height
        : held.provenHeight,
      payments: applyChanges(held.payments, payments, changes),
    }),
  );
  return named<Records>(stored, naming);
}

const summed = new WeakMap<Records['notes'], Holding[]>();

/** Cached by the table of notes, which stays the same object until a block changes it. */
export function holdingsIn({ notes }: Records): readonly Holding[] {
  const holdings = summed.get(notes) ?? holdingsOf(notes.values());
  summed.set(notes, holdings);
  return holdings;
}

/** The samples are sorted by height, lowest first. */
export function followBlockTimes(database: WalletDatabase): () => Promise<TimeSample[]> {
  type Pages = ReadonlyMap<string, tables.Page<TimeSample>>;
  const pages = follow<Pages>(database, [tables.blockTimes], new Map(), (held, changes) =>
    applyChanges(held, tables.blockTimes, changes),
  );
  const inOrder = memoizeLast((all: Pages) =>
    [...all.values()].sort((a, b) => a.index - b.index).flatMap(({ items }) => items),
  );
  return () => pages().then(inOrder);
}

/** Kept separate from `Records`, because transactions are large and only history needs them all. */
export const followTransactions = (database: WalletDatabase): (() => Promise<Transactions>) =>
  follow<Transactions>(database, [tables.transactions], new Map(), (held, changes) =>
    applyChanges(held, tables.transactions, changes),
  );
