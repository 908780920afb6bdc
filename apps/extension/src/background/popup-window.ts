// One approval popup, from opening its window to closing it.
import { GloamError } from '@gloam/protocol/errors';
import { type Answer, APPROVAL_PORT, type Decision, type FromPopup, type Prompt, type ToPopup } from '../prompts.ts';
import { keepAwake } from './keep-awake.ts';

const SIZE = { width: 420, height: 740 };
/** On a machine that is busy proving, a window can take many seconds to load, and would seem to close by itself. */
const READY_TIMEOUT_MS = 45_000;

export interface Popup {
  /** Aborts when the popup is gone or its request is cancelled. */
  signal: AbortSignal;
  send(message: ToPopup): void;
  /** Shows the prompt and waits for the user. A decision about any other prompt is ignored. */
  ask(prompt: Prompt): Promise<Answer>;
}

class ClosedByUser extends Error {}

const pageUrl = (): string => chrome.runtime.getURL('popup.html');
const routeOf = (id: string): string => `${pageUrl()}#/approval/${id}`;

/** The popups that have been opened and have not yet signalled, by UUID. */
const awaitingSignal = new Map<string, (port: chrome.runtime.Port) => void>();

/** Takes a port from one of our own pages. Its ready signal counts once, and only from the page that has its UUID. */
export function acceptPopupPort(port: chrome.runtime.Port): void {
  if (port.name !== APPROVAL_PORT) return;
  port.onMessage.addListener(function onReady(message: FromPopup) {
    port.onMessage.removeListener(onReady);
    const id = 'ready' in message ? message.ready : '';
    const accept = port.sender?.url === routeOf(id) ? awaitingSignal.get(id) : undefined;
    if (!accept) return port.disconnect();
    awaitingSignal.delete(id);
    accept(port);
  });
}

/** Any open popup, whatever its UUID, is left from an earlier service worker and can no longer be answered. */
async function closeOpenPopups(): Promise<void> {
  const pages = await chrome.runtime.getContexts({ contextTypes: ['TAB'] });
  const open = pages.filter(page => page.documentUrl?.split('#')[0] === pageUrl());
  await Promise.allSettled(open.map(page => chrome.tabs.remove(page.tabId)));
}

async function openWindow(url: string): Promise<number | undefined> {
  const options = { url, type: 'popup', focused: true, ...SIZE } as const;
  try {
    const { top = 0, left = 0, width = SIZE.width } = await chrome.windows.getLastFocused();
    return (await chrome.windows.create({ ...options, top, left: left + Math.max(0, width - SIZE.width) }))?.id;
  } catch {
    // There is no window to open beside, or Chrome finds that place too far off the screen.
    return (await chrome.windows.create(options))?.id;
  }
}

/** Opens a popup and, once it is ready, lets `converse` reach a decision. Closing the popup is a denial. */
export async function withPopup(
  request: AbortSignal,
  converse: (popup: Popup) => Promise<Decision>,
): Promise<Decision> {
  const id = crypto.randomUUID();
  const ending = new AbortController();
  const signal = AbortSignal.any([request, ending.signal]);
  const orEnded = <T>(promise: Promise<T>): Promise<T> =>
    new Promise((resolve, reject) => {
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(signal.reason as Error), { once: true });
      promise.then(resolve, reject);
    });

  let windowId: number | undefined;
  const onClosed = (): void => ending.abort(new ClosedByUser());
  const onWindowRemoved = (removed: number): void => void (removed === windowId && onClosed());
  chrome.windows.onRemoved.addListener(onWindowRemoved);
  const rest = keepAwake();
  const timeout = setTimeout(() => {
    ending.abort(new GloamError('deadline_exceeded', "Gloam's approval window did not open in time. Try again."));
  }, READY_TIMEOUT_MS);

  try {
    const ready = new Promise<chrome.runtime.Port>(resolve => awaitingSignal.set(id, resolve));
    await closeOpenPopups();
    windowId = await openWindow(routeOf(id));
    const port = await orEnded(ready);
    clearTimeout(timeout);
    port.onDisconnect.addListener(onClosed);

    const send = (message: ToPopup): void => {
      try {
        port.postMessage(message);
      } catch {
        onClosed();
      }
    };
    let serial = 0;
    let onAnswer: ((answer: Answer) => void) | undefined;
    port.onMessage.addListener((message: FromPopup) => {
      if ('decision' in message && message.serial === serial) onAnswer?.(message);
    });
    const ask = (prompt: Prompt): Promise<Answer> =>
      new Promise(resolve => {
        onAnswer = resolve;
        send({ prompt, serial: ++serial });
      });
    return await orEnded(converse({ signal, send, ask }));
  } catch (error) {
    if (error instanceof ClosedByUser) return 'deny';
    // The site is told why, but the user only sees a window go.
    console.warn('An approval window closed before it was answered.', error);
    throw error;
  } finally {
    onClosed();
    clearTimeout(timeout);
    awaitingSignal.delete(id);
    chrome.windows.onRemoved.removeListener(onWindowRemoved);
    // The answer does not wait for the window to go. If it is still there, the next popup closes it first.
    if (windowId !== undefined) void chrome.windows.remove(windowId).catch(() => undefined);
    rest();
  }
}
