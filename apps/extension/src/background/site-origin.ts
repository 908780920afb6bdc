import { IS_FIREFOX } from '../contracts/browser.ts';

/**
 * The origin that the browser reports for a runtime port, if the port is from the top frame of a page that the user has
 * open. Frames, sandboxed documents, prerendered or cached pages and plain HTTP beyond loopback get undefined.
 */
export const siteOriginOf = (sender: chrome.runtime.MessageSender | undefined): string | undefined => {
  if (!sender?.tab || sender.frameId !== 0) return undefined;
  // Firefox prerenders nothing, closes the ports of a page that it caches, and has no such field.
  if (!IS_FIREFOX && sender.documentLifecycle !== 'active') return undefined;
  if (!sender.origin || !URL.canParse(sender.origin)) return undefined;
  const { protocol, hostname, origin } = new URL(sender.origin);
  const isSecure = protocol === 'https:' || (protocol === 'http:' && ['localhost', '127.0.0.1'].includes(hostname));
  return isSecure ? origin : undefined;
};
