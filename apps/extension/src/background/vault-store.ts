// Where the vault's two copies are, and the lock that keeps their readers and writers apart.
import { secondCopy } from '@gloam/storage/second-copy';
import type { Copies } from '@gloam/storage/vault-copies';

export const SET_ASIDE_PREFIX = 'damagedVault:';

export const copies: Copies = {
  main: {
    read: async () => (await chrome.storage.local.get('vault')).vault,
    write: vault => chrome.storage.local.set({ vault }),
    clear: () => chrome.storage.local.remove('vault'),
  },
  second: secondCopy,
  setAside: damaged => chrome.storage.local.set({ [SET_ASIDE_PREFIX + crypto.randomUUID()]: { damaged } }),
};

/** Tasks run in the order of the calls. One must not wait for another. */
export const withVault = <T>(task: () => Promise<T>): Promise<T> => navigator.locks.request('vault', task);
