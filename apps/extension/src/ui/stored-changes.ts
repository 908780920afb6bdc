import { VALUES } from '@gloam/storage/indexed-db';
import { IS_FIREFOX } from '../contracts/browser.ts';

/** Calls back when the background has stored another value under `key`. Returns a function that stops the calls. */
export function onStoredChange(key: string, listener: () => void): () => void {
  if (IS_FIREFOX) {
    const channel = new BroadcastChannel(VALUES);
    channel.onmessage = ({ data }: MessageEvent<string[]>) => data.includes(key) && listener();
    return () => channel.close();
  }
  const onChange = (changes: object): void => {
    if (key in changes) listener();
  };
  chrome.storage.local.onChanged.addListener(onChange);
  return () => chrome.storage.local.onChanged.removeListener(onChange);
}
