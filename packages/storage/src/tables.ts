// The tables of a wallet's database that are derived from the chain. The only other table is in payment-table.ts.
import type { TimeSample } from '@gloam/protocol';
import type { EntryFacts, PlainPosition } from '@gloam/protocol/history';
import type { Price, Stake } from '@gloam/protocol/portfolio';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { AppParameters } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { FmdParameters } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { Penalty, ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { SpendableNoteRecord, SwapRecord, TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { fromJson, jsonTable, messageTable, ONLY, type Table, toJson } from './table.ts';

/** The id of a record that is known by a commitment, an asset id or a transaction id. */
export const idOf = (key: { inner: Uint8Array } | undefined): string => bytesToHex(key?.inner ?? new Uint8Array());

/** Every note that the wallet has held. `heightSpent` is 0 until it is spent. */
export const notes = messageTable('notes', SpendableNoteRecord, record => idOf(record.noteCommitment));
export const swaps = messageTable('swaps', SwapRecord, record => idOf(record.swapCommitment));
/** Only `id`, `height` and `transaction` are stored. Views are computed when they are read. */
export const transactions = messageTable('transactions', TransactionInfo, info => idOf(info.id));
export const assets = messageTable('assets', Metadata, metadata => idOf(metadata.penumbraAssetId));
export const epochs = messageTable('epochs', Epoch, epoch => String(epoch.index));
/** One record for each asset that can pay fees. `assetId` is always set, for the staking token too. */
export const gasPrices = messageTable('gasPrices', GasPrices, prices => idOf(prices.assetId));
export const appParameters = messageTable('appParameters', AppParameters);
export const fmdParameters = messageTable('fmdParameters', FmdParameters);

const decimal = {
  encode: (value: bigint): Uint8Array => new TextEncoder().encode(String(value)),
  decode: (bytes: Uint8Array): bigint => BigInt(new TextDecoder().decode(bytes)),
};

/** The last block that the other tables reflect. Absent until genesis is scanned. */
export const height: Table<bigint> = { name: 'height', id: () => ONLY, ...decimal };

/** The commitment tree at the end of that block, for `treeFromBytes`. */
export const tree: Table<Uint8Array> = { name: 'tree', id: () => ONLY, encode: bytes => bytes, decode: bytes => bytes };

/** Heights at which the wallet received or spent something, and whose transactions the node has not given yet. */
export const missingTransactions: Table<bigint> = { name: 'missingTransactions', id: String, ...decimal };

/** A long list in order of height is stored in pages, each for a range of heights. */
export interface Page<T> {
  index: number;
  items: T[];
}

/**
 * The heights of the blocks whose transactions are still to be fetched, whether or not they concern this wallet. A height
 * is negated if the block may have no transactions.
 */
export const backlog = jsonTable<Page<number>>('backlog', ({ index }) => String(index));

export interface HistoryPlan {
  /** The backlog up to this height was too long to fetch without asking the user. */
  waitsUpTo: number;
  /** The user chose to fetch every block, however many. */
  wantsAll?: boolean;
  /** The user chose to tell the node which blocks are the wallet's, up to this height. */
  ownUpTo?: number;
}

export const historyPlan = jsonTable<HistoryPlan>('historyPlan');

export const blockTimes = jsonTable<Page<TimeSample>>('blockTimes', ({ index }) => String(index));

/** Every denomination that is known to be on the chain, whoever holds it. `isListed`: the node has given its whole list. */
export const denominations = jsonTable<{ bases: string[]; isListed: boolean }>('denominations');

/** The light client's trusted header, and its validators. Keys are in hex, and times in milliseconds since 1970. */
export interface TrustedSet {
  height: number;
  time: number;
  /** By this computer's clock. */
  seenAt: number;
  voters: [key: string, power: string][];
}

export const trustedSet = jsonTable<TrustedSet>('trustedSet');
/** A validator set that could not be linked to the trusted one, and waits for the user's consent. `id` is its hash. */
export const offeredSet = jsonTable<TrustedSet & { id: string }>('offeredSet');

/** The first height to scan. It overrides the birthday in the vault, once sync no longer trusts that one. */
export const birthday: Table<bigint> = { name: 'birthday', id: () => ONLY, ...decimal };

/** The last point whose tree root was proven against a block's app hash. Sync returns to it after a mismatch. */
export interface Checkpoint {
  height: number;
  /** The block whose header held that app hash. */
  headerHeight: number;
  /** That block's time, in milliseconds since 1970. */
  headerTime: number;
  tree: Uint8Array;
}

const CHECKPOINT_HEAD = 3 * BigUint64Array.BYTES_PER_ELEMENT;

export const checkpoint: Table<Checkpoint> = {
  name: 'checkpoint',
  id: () => ONLY,
  encode({ height, headerHeight, headerTime, tree }) {
    const bytes = new Uint8Array(CHECKPOINT_HEAD + tree.length);
    const view = new DataView(bytes.buffer);
    [height, headerHeight, headerTime].forEach((value, at) => view.setBigUint64(8 * at, BigInt(value)));
    bytes.set(tree, CHECKPOINT_HEAD);
    return bytes;
  },
  decode(bytes) {
    const field = (at: number) => Number(new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(8 * at));
    return { height: field(0), headerHeight: field(1), headerTime: field(2), tree: bytes.subarray(CHECKPOINT_HEAD) };
  },
};

export const priceId = ({ asset, numeraire }: Pick<Price, 'asset' | 'numeraire'>): string => `${asset}/${numeraire}`;

/** The last price of each asset that has traded against a numeraire, whether the wallet holds it or not. */
export const prices: Table<Price> = {
  name: 'prices',
  id: priceId,
  encode: ({ asset, numeraire, volume, worth, height }) =>
    toJson([asset, numeraire, volume, worth, height].map(String)),
  decode(bytes) {
    const [asset, numeraire, volume, worth, height] = fromJson(bytes) as [string, string, string, string, string];
    return { asset, numeraire, volume: BigInt(volume), worth: BigInt(worth), height: BigInt(height) };
  },
};

/** The validators, as of the last epoch in which sync was at the tip. */
export const stake: Table<Stake> = {
  name: 'stake',
  id: () => ONLY,
  encode: ({ height, validators, penalties }) =>
    toJson([
      String(height),
      validators.map(info => bytesToHex(info.toBinary())),
      [...penalties].map(([base, { inner }]) => [base, bytesToHex(inner)]),
    ]),
  decode(bytes) {
    const [height, validators, penalties] = fromJson(bytes) as [string, string[], [string, string][]];
    return {
      height: BigInt(height),
      validators: validators.map(hex => ValidatorInfo.fromBinary(hexToBytes(hex))),
      penalties: new Map(penalties.map(([base, hex]) => [base, new Penalty({ inner: hexToBytes(hex) })])),
    };
  },
};

/** The sums of the unspent notes, so that a screen need not load every note. They are valid only at `height`. */
export interface Balances {
  height: number;
  holdings: [account: number, asset: string, amount: string][];
}

export const balances = jsonTable<Balances>('balances');

/** The history entry of one of the wallet's transactions. It is a cache, built from the transaction. Ids are in hex. */
export interface StoredEntry {
  id: string;
  height: number;
  /** Absent if the transaction only made the chain mint a note, which has an entry of its own. */
  facts?: EntryFacts;
  /** The positions that it opened, by their ids. */
  openings?: Record<string, PlainPosition>;
  /** The positions that it closed or withdrew, and whose openings the wallet lacked. It is rebuilt when one arrives. */
  missingOpenings?: string[];
  /** The swaps that it claimed, each with its transaction's id or else ''. It is rebuilt when such an id changes. */
  claimedSwaps?: [commitment: string, transactionId: string][];
}

/** These pages are in the order in which the entries were built. */
export const entryFacts = jsonTable<Page<StoredEntry>>('entryFacts', ({ index }) => String(index));

interface DatabaseVersion {
  generation: string;
  revision: number;
}

/** Every transaction that was stored up to this version of the database has its entry in `entryFacts`. */
export const entryFactsUpTo = jsonTable<DatabaseVersion>('entryFactsUpTo');

/** Earlier releases stored history as sentences in these two tables. They are never shown, and the engine empties them. */
export const legacyEntries = jsonTable<Page<unknown>>('entries', ({ index }) => String(index));
export const legacyEntriesUpTo = jsonTable<DatabaseVersion>('entriesUpTo');
