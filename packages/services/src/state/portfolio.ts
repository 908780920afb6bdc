import type { Portfolio } from '@gloam/protocol/portfolio';
import type { WalletCall } from './call.ts';
import { requireHistory } from './whole-history.ts';

/** Only a transaction tells which position or auction a token stands for, so this needs the whole history. */
export async function readPortfolio(call: WalletCall): Promise<Portfolio> {
  const { wallet } = call;
  await requireHistory(call);
  // Read in this order, no note is newer than the transactions that explain it.
  const { notes, assets, epochs } = await wallet.records();
  const transactions = await wallet.transactions();
  return {
    key: wallet.viewingKey,
    notes: [...notes.values()],
    transactions: [...transactions.values()],
    epochs: [...epochs.values()],
    metadataOf: assets.metadataOf,
  };
}
