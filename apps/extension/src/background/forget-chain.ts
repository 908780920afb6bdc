import { put } from '@gloam/storage/table';
import { broadcasts } from '@gloam/storage/tables';
import {
  DamagedDatabase,
  deleteWalletDatabase,
  openWalletDatabase,
  type WalletDatabase,
} from '@gloam/storage/wallet-database';

/** Empties a closed database, but for the transactions whose fate is open: their notes must not be spent again. */
export async function forgetChain(key: Uint8Array, chainId: string): Promise<void> {
  async function using<T>(use: (database: WalletDatabase) => Promise<T>): Promise<T> {
    const database = await openWalletDatabase(key, chainId);
    return use(database).finally(() => database.close());
  }

  const pending = await using(database =>
    // The first read empties a damaged database, and keeps those of its broadcasts that it can.
    database.all(broadcasts).catch((error: unknown) => {
      if (!(error instanceof DamagedDatabase)) throw error;
      return database.all(broadcasts);
    }),
  );
  await deleteWalletDatabase(key, chainId);
  const writes = pending.map(broadcast => put(broadcasts, broadcast));
  await using(database => database.commit(writes, { flush: true }));
}
