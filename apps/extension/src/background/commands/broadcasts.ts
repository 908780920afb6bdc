import { pendingTransactions } from '@gloam/services/broadcast/pending';
import { unlockedWallet } from '../current-wallet.ts';

export interface BroadcastCommands {
  /** The transactions that were broadcast, or may have been, and have not been seen in a block. Ids are in hex. */
  pendingTransactions(request: object): Promise<{ id: string }[]>;
}

export const broadcastCommands: BroadcastCommands = {
  pendingTransactions: async () => pendingTransactions(await unlockedWallet()),
};
