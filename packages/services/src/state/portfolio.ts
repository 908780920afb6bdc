import type { Portfolio } from '@gloam/protocol/portfolio';
import type { WalletCall } from './call.ts';
import { requireHistory } from './whole-history.ts';

/** Needs the whole history, since only a transaction shows which position or auction a token stands for. */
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
