import { indexedDatabases } from '@gloam/storage/indexed-db/databases';
import { indexedValues } from '@gloam/storage/indexed-db/values';
import { secondCopy } from '@gloam/storage/indexed-db/second-copy';
import type { Stores } from '@gloam/wallet/platform';
import { storeOver } from '../storage-area.ts';

/** Firefox cannot keep content scripts out of `storage.local`, so that stays empty. They cannot reach the other stores. */
export const openStores = (): Stores => ({
  local: indexedValues(),
  session: storeOver(chrome.storage.session),
  secondCopy,
  databases: indexedDatabases,
});
