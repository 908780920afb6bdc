// Runs in the extension's isolated world in every top frame, and carries the provider's requests and the page's calls
// to the service worker. It opens no port, and so wakes nothing, until the page asks.
import type { ChannelError } from '@gloam/transport';
import type { SiteNews } from '@gloam/wallet';
import { IS_FIREFOX } from '../contracts/browser.ts';
import { ACTIONS, type Ask, type Outcome } from '../contracts/page-events.ts';
import { actionPort, CHANNEL_PORT, type SiteNotice } from '../contracts/site-ports.ts';
import { createChannel, disconnected, orphaned } from './channel.ts';
import { ASK_EVENT, ENDED_EVENT, RESUMED_EVENT } from './identity.ts';
import { serveTunnels } from './tunnel.ts';

/**
 * Requests that await the service worker, by their JSON. A repeated one shares the answer, so that a double click on a
 * page neither asks twice nor pays twice.
 */
const pendingRequests = new Map<string, { outcome: Promise<Outcome>; settle: (outcome: Outcome) => void }>();

/** Far more than an address, an asset, an amount and a memo take. */
const MAX_ASK_LENGTH = 8192;
const NOT_HANDLED: Outcome = { status: 'NotHandled' };
const NOT_TEXT: Outcome = {
  status: 'Invalid',
  message: 'A payment is an address, an asset, an amount and a memo, each a string of a usual length.',
};

/** A content script outlives its extension, and this is the only sign of it. */
const isOrphaned = () => !(chrome.runtime as typeof chrome.runtime | undefined)?.id;

const end = (reason: ChannelError) => {
  channel?.close(reason);
  dispatchEvent(new Event(ENDED_EVENT));
};

/** Long enough for a page to have drawn that it is disconnected, and dropped what it showed of the old wallet. */
const RESUME_MS = 100;
let resuming: ReturnType<typeof setTimeout> | undefined;

function applyNews(news: SiteNews[]): void {
  clearTimeout(resuming);
  if (news.includes('ended')) {
    connectionMark = undefined;
    end(disconnected());
  }
  if (news.includes('resumed')) resuming = setTimeout(() => dispatchEvent(new Event(RESUMED_EVENT)), RESUME_MS);
}

/** The mark of the page's current connection. It stays in this isolated world, and never reaches the page. */
let connectionMark: string | undefined;

const ORPHAN_CHECK_MS = 1000;
let orphanCheck: ReturnType<typeof setInterval> | undefined;

/** A port may never report a disconnect when the extension is removed, and its calls would then wait for ever. */
const endIfOrphaned = () => {
  if (!isOrphaned()) return;
  clearInterval(orphanCheck);
  for (const { settle } of pendingRequests.values()) settle(NOT_HANDLED);
  end(orphaned());
};

const openPort = (name: string) => {
  orphanCheck ??= setInterval(endIfOrphaned, ORPHAN_CHECK_MS);
  const port = chrome.runtime.connect({ name });
  // Chrome logs an error in the page's console unless it is read.
  port.onDisconnect.addListener(() => void chrome.runtime?.lastError);
  return port;
};

const channel = IS_FIREFOX ? undefined : createChannel(() => (isOrphaned() ? undefined : openPort(CHANNEL_PORT)), end);
if (IS_FIREFOX) serveTunnels(() => (connectionMark ? openPort(CHANNEL_PORT) : undefined));

const jsonOf = (request: Ask): string | undefined => {
  try {
    return JSON.stringify(request);
  } catch {
    // The page gave a bigint or a cycle.
    return undefined;
  }
};

const ask = (request: Ask): Promise<Outcome> => {
  if (isOrphaned()) return Promise.resolve(NOT_HANDLED);
  const key = jsonOf(request);
  if (key === undefined || key.length > MAX_ASK_LENGTH) return Promise.resolve(NOT_TEXT);
  const pending = pendingRequests.get(key);
  if (pending) return pending.outcome;
  const port = openPort(actionPort(request.action));
  const { promise: outcome, resolve } = Promise.withResolvers<Outcome>();
  const settle = (result: Outcome) => {
    if (pendingRequests.get(key)?.outcome === outcome) pendingRequests.delete(key);
    resolve(result);
    if (!isOrphaned()) port.disconnect();
  };
  port.onMessage.addListener(settle);
  port.onDisconnect.addListener(() => settle(NOT_HANDLED));
  port.postMessage(request);
  pendingRequests.set(key, { outcome, settle });
  return outcome;
};

const answer = async ({ action, payment }: Ask, page: MessagePort) => {
  // The service worker refuses a page that the user has not opened yet.
  if ((document as { prerendering?: boolean }).prerendering) {
    await new Promise(resolve => document.addEventListener('prerenderingchange', resolve, { once: true }));
  }
  if (action === 'disconnect') {
    pendingRequests.get(JSON.stringify({ action: 'connect' } satisfies Ask))?.settle({ status: 'Denied' });
    applyNews(['ended']);
  }
  const outcome = await ask({ action, payment });
  if (action !== 'connect' && action !== 'check') return page.postMessage(outcome);
  if (outcome.status === 'Denied') applyNews(['ended']);
  if (outcome.status !== 'Done') return page.postMessage(outcome);
  if (action === 'check' && connectionMark && connectionMark !== outcome.result) applyNews(['ended', 'resumed']);
  connectionMark = outcome.result;
  if (action === 'connect') channel?.serve(page);
  page.postMessage({ status: 'Done' } satisfies Outcome);
};

addEventListener(ASK_EVENT, event => {
  if (!(event instanceof MessageEvent)) return;
  const request = event.data as Partial<Ask> | null;
  const action = ACTIONS.find(known => known === request?.action);
  const [page] = event.ports;
  if (!page || !action) return;
  event.preventDefault();
  // A content script cannot write to the log. The page's request fails as not handled.
  answer({ action, payment: request?.payment }, page).catch(() => page.postMessage(NOT_HANDLED));
});

// Chrome closes the runtime ports of a page that enters the back/forward cache, and does not tell the page.
addEventListener('pagehide', ({ persisted }) => {
  if (persisted) for (const { settle } of pendingRequests.values()) settle(NOT_HANDLED);
});

chrome.runtime.onMessage.addListener((notice: Partial<SiteNotice> | null) => {
  if (notice?.origin === window.origin) applyNews(notice.news ?? []);
});
