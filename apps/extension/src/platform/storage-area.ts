import type { KeyValueStore } from '@gloam/storage';

export const storeOver = (area: chrome.storage.StorageArea): KeyValueStore => ({
  get: keys => area.get(keys),
  set: values => area.set(values),
  remove: keys => area.remove(keys),
  keys: () => area.getKeys(),
  onChange(listener) {
    // The browser keeps one registration for each function, however often it is added.
    const own: typeof listener = changes => listener(changes);
    area.onChanged.addListener(own);
    return () => area.onChanged.removeListener(own);
  },
});
