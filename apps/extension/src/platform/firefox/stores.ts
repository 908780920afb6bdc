import { indexedDatabases, indexedValues, secondCopy } from '@gloam/storage/indexed-db';
import type { Stores } from '@gloam/wallet';
import { storeOver } from '../storage-area.ts';

/** Firefox cannot keep content scripts out of `storage.local`, so that stays empty. They cannot reach the other stores. */
export const openStores = (): Stores => ({
  local: indexedValues(),
  session: storeOver(chrome.storage.session),
  secondCopy,
  databases: indexedDatabases,
});
