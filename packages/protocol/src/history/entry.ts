import type { Quantity } from '../assets.ts';
import type { BlockTime } from '../block-times.ts';

export type EntryKind = 'sent' | 'received' | 'moved' | 'swap' | 'stake' | 'market' | 'governance' | 'ibc' | 'reward';

export interface Change extends Quantity {
  account: number;
}

/** One line of a wallet's history, as it is shown: a transaction, or a note that the chain minted without one. */
export interface Entry {
  key: string;
  height: bigint;
  /** Absent only until sync has asked the node for times. */
  time?: BlockTime;
  /** The block's transactions have not been fetched, so this has only the net change of the wallet's notes in it. */
  isOutline?: boolean;
  /** The height and the time are when the wallet noticed it. It may have happened earlier. */
  isNoticed?: boolean;
  /** In hex. */
  transactionId?: string;
  kind: EntryKind;
  /** What happened, in plain words that are safe to show. It is computed on first use, which includes a spread. */
  readonly text: string;
  /** What each account gained or lost, with the fee. Receipt tokens are left out. All entries add up to the balances. */
  changes: Change[];
  /** The fees that this wallet paid, by account and asset. A swap's include the prepaid fee of its claim. */
  fees: Change[];
  /** The transaction that claimed this swap, in hex. Its proceeds are among `changes`. */
  claimId?: string;
  /** If this transaction only claims swaps of one other transaction, that one's id. The reader joins the two entries. */
  claims?: string;
  recipients: { address: string; value: Quantity }[];
  /** As its sender wrote it. */
  memo?: string;
  /** Set on a payment that was received. The chain does not check that it is the sender's. */
  returnAddress?: string;
}
