import { clearVault, vaultCondition } from '@gloam/storage/vault-copies';
import { deleteDB } from 'idb';
import { whileClosed } from './current-wallet.ts';
import { copies, SET_ASIDE_PREFIX, withVault } from './vault-store.ts';

/**
 * Returns Gloam to how it was installed. After damage the wallets' databases stay, so that a backup finds them again and
 * nothing is scanned twice.
 */
export const eraseEverything = (): Promise<void> =>
  whileClosed(() =>
    withVault(async () => {
      const wasWhole = (await vaultCondition(copies)) === 'whole';
      // First, so that an interruption cannot leave an erased wallet syncing.
      await chrome.storage.session.clear();
      await clearVault(copies);
      const keys = await chrome.storage.local.getKeys();
      await chrome.storage.local.remove(keys.filter(key => !key.startsWith(SET_ASIDE_PREFIX)));
      if (wasWhole) for (const { name = '' } of await indexedDB.databases()) await deleteDB(name);
      // The second copy's store sends no event, and pages may be waiting to hear that it is empty.
      await chrome.storage.session.set({ lockAt: 0 });
    }),
  );
