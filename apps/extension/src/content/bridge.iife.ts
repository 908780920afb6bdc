// Runs in the extension's isolated world in every top frame, and carries the provider's requests and the page's calls
// to the service worker. It opens no port, and so wakes nothing, until the page asks.
import { channelError, type ChannelError } from '@gloam/transport/frames';
import { createLink } from '@gloam/transport/link';
import { relayToLink, type Relay } from '@gloam/transport/relay';
import { ASK_EVENT, ENDED_EVENT, type Action, type Outcome } from './page-events.ts';
import { actionPort, CHANNEL_PORT, type RevokedNotice } from './site-ports.ts';

const relays = new Set<Relay>();
/** Requests that await the service worker. A repeated one shares the answer, so that the user is asked once. */
const asking = new Map<Action, { outcome: Promise<Outcome>; settle: (outcome: Outcome) => void }>();

const disconnected = () => channelError('permission_denied', 'This site is not connected to Gloam.');
const orphaned = () => channelError('unavailable', 'Gloam was updated or turned off. Reload this page.');

/** A content script outlives its extension, and this is the only sign of it. */
const isOrphaned = () => !(chrome.runtime as typeof chrome.runtime | undefined)?.id;

const end = (reason: ChannelError) => {
  for (const relay of relays) relay.close(reason);
  relays.clear();
  link.reset(reason);
  dispatchEvent(new Event(ENDED_EVENT));
};

const openPort = (name: string) => {
  const port = chrome.runtime.connect({ name });
  // Chrome logs an error in the page's console unless it is read.
  port.onDisconnect.addListener(() => void chrome.runtime?.lastError);
  return port;
};

const link = createLink(() => {
  if (!isOrphaned()) return openPort(CHANNEL_PORT);
  end(orphaned());
  throw orphaned();
}, end);

const ask = (action: Action): Promise<Outcome> => {
  if (isOrphaned()) return Promise.resolve('NotHandled');
  const pending = asking.get(action);
  if (pending) return pending.outcome;
  const port = openPort(actionPort(action));
  const { promise: outcome, resolve } = Promise.withResolvers<Outcome>();
  const settle = (result: Outcome) => {
    if (asking.get(action)?.outcome === outcome) asking.delete(action);
    resolve(result);
    if (!isOrphaned()) port.disconnect();
  };
  port.onMessage.addListener(settle);
  port.onDisconnect.addListener(() => settle('NotHandled'));
  asking.set(action, { outcome, settle });
  return outcome;
};

const answer = async (action: Action, page: MessagePort) => {
  // The service worker refuses a page that the user has not opened yet.
  if ((document as { prerendering?: boolean }).prerendering) {
    await new Promise(resolve => document.addEventListener('prerenderingchange', resolve, { once: true }));
  }
  if (action === 'disconnect') {
    asking.get('connect')?.settle('Denied');
    end(disconnected());
  }
  const outcome = await ask(action);
  if (action !== 'disconnect' && outcome === 'Denied') end(disconnected());
  if (action === 'connect' && outcome === 'Done') relays.add(relayToLink(page, link));
  page.postMessage(outcome);
};

addEventListener(ASK_EVENT, event => {
  if (!(event instanceof MessageEvent)) return;
  const action: unknown = event.data;
  const [page] = event.ports;
  if (!page || (action !== 'connect' && action !== 'disconnect' && action !== 'check')) return;
  event.preventDefault();
  answer(action, page).catch(() => page.postMessage('NotHandled' satisfies Outcome));
});

// Chrome closes the runtime ports of a page that enters the back/forward cache, and does not tell the page.
addEventListener('pagehide', ({ persisted }) => {
  if (persisted) for (const { settle } of asking.values()) settle('NotHandled');
});
// Calls fail only on the way back: an error put into a transferred stream while the page is leaving can be lost.
addEventListener('pageshow', ({ persisted }) => {
  if (persisted) link.reset(channelError('unavailable', 'The page was left before the call ended.'));
});

chrome.runtime.onMessage.addListener((notice: Partial<RevokedNotice> | null) => {
  if (notice?.revoked === window.origin) end(disconnected());
});
