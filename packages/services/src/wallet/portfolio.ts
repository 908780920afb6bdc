import type { Portfolio } from '@gloam/protocol/portfolio/holdings';
import type { Wallet } from './wallet.ts';

export async function readPortfolio(wallet: Wallet): Promise<Portfolio> {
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
