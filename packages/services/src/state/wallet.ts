import type { ProofOptions, ProvenActions } from '@gloam/crypto-wasm/proving';
import { parseViewingKey, type ViewingKey } from '@gloam/crypto-wasm';
import type { NodeClient } from '@gloam/node';
import type { TimeSample } from '@gloam/protocol';
import type { Naming } from '@gloam/protocol/registry';
import { tables, type WalletDatabase } from '@gloam/storage';
import type { SyncStatus } from '@gloam/sync';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { TransactionPlan, WitnessData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { OutsideEvent } from '../payments/events.ts';
import type { Snapshot } from '../payments/snapshot.ts';
import { createEntryBook, type EntryBook } from './entry-book.ts';
import { createHolds, type Holds } from './holds.ts';
import {
  followBlockTimes,
  followOverview,
  followRecords,
  followTransactions,
  type Overview,
  type Records,
  type Transactions,
} from './records.ts';

export type Proved = ProvenActions & { witness: WitnessData };

/** The engine's operations on one wallet. Only the engine changes payments. */
export interface WalletEngine {
  /** Callers of one plan share its proofs, which are kept until each one's signal has aborted. */
  prove(plan: TransactionPlan, options: ProofOptions & { signal: AbortSignal }): Promise<Proved>;
  /** Warms up the prover, and proves these spends ahead of the plan that may use them. */
  prepare(spends: TransactionPlan): Promise<void>;
  /**
   * Applies an event to the payment with this id, and resolves once the result is stored. Rejects if the event is not
   * allowed.
   */
  dispatch(id: string, event: OutsideEvent): Promise<void>;
  /** Returns the key of the transaction that claims one of the wallet's swaps, and plans it first if there is none. */
  claim(commitment: Uint8Array): Promise<string | undefined>;
}

/**
 * One wallet on one chain, as the services see it. It can view and prove, but cannot sign or reach raw database rows.
 */
export interface OpenWallet {
  chainId: string;
  fullViewingKey: FullViewingKey;
  viewingKey: ViewingKey;
  /** The node in use at this moment. */
  readonly node: NodeClient;
  engine: WalletEngine;
  holds: Holds;
  /** Aborts when the wallet is removed, or the user switches to another chain. */
  closed: AbortSignal;
  now: () => number;
  /** Undefined until the engine has answered. */
  status: () => SyncStatus | undefined;
  /** Calls back after each commit and each new status. Returns a function that unsubscribes. */
  onChange: (listener: () => void) => () => void;
  overview: () => Promise<Overview>;
  records: () => Promise<Records>;
  /** Covers every account even in a narrowed wallet, so only the wallet's own screens may use it. */
  entries: EntryBook;
  transactions: () => Promise<Transactions>;
  blockTimes: () => Promise<TimeSample[]>;
  /** The commitment tree, for `treeFromBytes`. */
  tree: () => Promise<Uint8Array | undefined>;
}

interface Parts extends Pick<OpenWallet, 'chainId' | 'engine' | 'closed' | 'now' | 'status'> {
  fullViewingKey: Uint8Array;
  database: WalletDatabase;
  node: () => NodeClient;
  onStatus: (listener: () => void) => () => void;
  /** Must return the same object for as long as the names do not change. */
  naming: () => Naming | Promise<Naming>;
}

export function openWallet({ database, node, onStatus, naming, ...parts }: Parts): OpenWallet {
  const fullViewingKey = new FullViewingKey({ inner: new Uint8Array(parts.fullViewingKey) });
  const viewingKey = parseViewingKey(fullViewingKey);
  const records = followRecords(database, naming);
  return {
    ...parts,
    fullViewingKey,
    viewingKey,
    get node() {
      return node();
    },
    holds: createHolds(),
    onChange(listener) {
      const stops = [database.onCommit(listener), onStatus(listener)];
      return () => stops.forEach(stop => stop());
    },
    overview: followOverview(database, naming),
    records,
    entries: createEntryBook(database, viewingKey, records),
    transactions: followTransactions(database),
    blockTimes: followBlockTimes(database),
    tree: () => database.get(tables.tree),
  };
}

/** The same wallet with some parts replaced. Unlike a copy, it still follows a change of node. */
export const walletWith = (wallet: OpenWallet, parts: Partial<OpenWallet>): OpenWallet => ({
  ...wallet,
  ...parts,
  get node() {
    return wallet.node;
  },
});

/**
 * The chain's height as far as the wallet knows. Ages are measured from it, so an old price counts as stale even while
 * sync is catching up.
 */
export function knownHeight(wallet: OpenWallet, { height = 0n }: Overview): bigint {
  const tip = BigInt(wallet.status()?.tip ?? 0);
  return tip > height ? tip : height;
}

export const snapshotOf = ({ viewingKey }: OpenWallet, records: Records): Records & Snapshot => ({
  ...records,
  viewingKey,
});

/**
 * Mainnet's block time. It is a cap, so that a node cannot shorten how far back the wallet looks by claiming slower
 * blocks.
 */
const BLOCK_SECONDS = 5;

/** The approximate height `seconds` ago. */
export function heightAgo(wallet: OpenWallet, { provenHeight, height = 0n }: Records, seconds: number): number {
  const pace = Math.min(wallet.status()?.blockSeconds || BLOCK_SECONDS, BLOCK_SECONDS);
  return Math.max(0, (provenHeight ?? Number(height)) - Math.ceil(seconds / pace));
}
