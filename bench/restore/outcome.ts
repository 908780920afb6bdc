import { fromAmount } from '@gloam/protocol';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';

export interface Restore {
  url: string;
  chainId: string;
  fullViewingKey: Uint8Array<ArrayBuffer>;
  tip: number;
  /** The keys of more wallets to restore at the same time. */
  others?: Uint8Array[];
}

/** How long a restore took, and what its database held afterwards. */
export interface Restored {
  ms: number;
  root: Uint8Array;
  balance: bigint;
  transactions: number;
}

export const balanceOf = (notes: SpendableNoteRecord[]): bigint =>
  notes.reduce((sum, { heightSpent, note }) => (heightSpent ? sum : sum + fromAmount(note?.value?.amount)), 0n);
