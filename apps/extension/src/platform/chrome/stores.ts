import { indexedDatabases } from '@gloam/storage/indexed-db/databases';
import { secondCopy } from '@gloam/storage/indexed-db/second-copy';
import type { KeyValueStore } from '@gloam/storage/stores';
import type { Stores } from '@gloam/wallet/platform';

const storeOver = (area: chrome.storage.StorageArea): KeyValueStore => ({
  get: keys => area.get(keys),
  set: values => area.set(values),
  remove: keys => area.remove(keys),
  keys: () => area.getKeys(),
  onChange(listener) {
    // Chrome keeps one registration for each function, however often it is added.
    const own: typeof listener = changes => listener(changes);
    area.onChanged.addListener(own);
    return () => area.onChanged.removeListener(own);
  },
});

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
