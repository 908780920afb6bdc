import type { Position, PositionId } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { MetadataLookup, Quantity } from '../assets.ts';
import type { BlockTime } from '../block-times.ts';

export type EntryKind = 'sent' | 'received' | 'moved' | 'swap' | 'stake' | 'market' | 'governance' | 'ibc' | 'reward';

export interface Change extends Quantity {
  account: number;
}

/** One line of a wallet's history: a transaction, or a note that the chain made without one. */
export interface Entry {
  key: string;
  height: bigint;
  /** Absent only until sync has asked the node for times. */
  time?: BlockTime;
  /** It is all that one block's notes tell, since its transactions have not been fetched. */
  isOutline?: boolean;
  /** It happened at or before its height and time, which are when the wallet noticed. */
  isNoticed?: boolean;
  /** In hex. */
  transactionId?: string;
  kind: EntryKind;
  /** What happened, in plain words that are safe to show. */
  text: string;
  /** What each account gained or lost, with the fee. Over all entries they add up to the balances, receipts aside. */
  changes: Change[];
  /** Those that this wallet paid, by account and asset. A swap's includes what it put by for its claim. */
  fees: Change[];
  /** The transaction that claimed this swap, in hex. Its proceeds are among `changes`. */
  claimId?: string;
  /** Set on a transaction that only claims that one's swaps. The reader makes the two one entry. */
  claims?: string;
  recipients: { address: string; value: Quantity }[];
  /** As its sender wrote it. */
  memo?: string;
  /** Of a payment that was received. The chain does not check that it is the sender's. */
  returnAddress?: string;
}

/** What the wallet calls things. */
export interface Names {
  metadataOf: MetadataLookup;
  openingOf?: (id: PositionId) => Position | undefined;
  validator: (identity: IdentityKey | undefined) => string | undefined;
}
