// Where the vault's two copies are stored, and how one is opened.
import { type Copies, readVault, unlockVault, upgradeVault, type Vault, type VaultContents } from '@gloam/storage';
import type { Stores } from '../platform.ts';

export const SET_ASIDE_PREFIX = 'damagedVault:';

/** `vault` is in the current format. */
export interface Opened {
  vault: Vault;
  key: Uint8Array;
  contents: VaultContents;
}

export const vaultCopiesIn = ({ local, secondCopy }: Pick<Stores, 'local' | 'secondCopy'>): Copies => ({
  main: {
    read: async () => (await local.get(['vault'])).vault,
    write: vault => local.set({ vault }),
    clear: () => local.remove(['vault']),
  },
  second: secondCopy,
  setAside: damaged => local.set({ [SET_ASIDE_PREFIX + crypto.randomUUID()]: { damaged } }),
});

export async function openWithKey(stored: Vault, key: Uint8Array): Promise<Opened> {
  const vault = await upgradeVault(stored, key);
  return { vault, key, contents: await readVault(vault, key) };
}

export const openWithPassword = async (vault: Vault, password: string): Promise<Opened> =>
  openWithKey(vault, await unlockVault(vault, password));
