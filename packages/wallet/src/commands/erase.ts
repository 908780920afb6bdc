import { clearVault, vaultCondition } from '@gloam/storage';
import type { Uses } from '../core.ts';
import { SET_ASIDE_PREFIX } from '../keyring/vault-file.ts';

/**
 * Returns Gloam to how it was installed. After damage the wallets' databases stay, so that a backup finds them again and
 * nothing is scanned twice.
 */
export async function eraseEverything({
  keyring,
  session,
  wallets,
  stores,
}: Uses<'stores' | 'session' | 'keyring' | 'wallets'>): Promise<void> {
  // Startup also takes the keyring's mutex, so it must finish first.
  await wallets.settled();
  await keyring.exclusively(async () => {
    const wasWhole = (await vaultCondition(keyring.copies)) === 'whole';
    // This comes first, so that an interruption cannot leave an erased wallet syncing.
    await session.remove();
    await wallets.settled();
    await clearVault(keyring.copies);
    await stores.local.remove((await stores.local.keys()).filter(key => !key.startsWith(SET_ASIDE_PREFIX)));
    if (wasWhole) await stores.databases.deleteAll();
    // The second copy's store emits no change event, so this write makes open pages read the state again.
    await session.set({ lockAt: 0 });
  });
}
