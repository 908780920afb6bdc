import { indexedDatabases, secondCopy } from '@gloam/storage/indexed-db';
import type { Stores } from '@gloam/wallet';
import { storeOver } from '../storage-area.ts';

export function openStores(): Stores {
  // By default, content scripts can read and write local storage, which holds the vault and each site's grants.
  void chrome.storage.local.setAccessLevel({ accessLevel: 'TRUSTED_CONTEXTS' });
  return {
    local: storeOver(chrome.storage.local),
    session: storeOver(chrome.storage.session),
    secondCopy,
    databases: indexedDatabases,
  };
}
