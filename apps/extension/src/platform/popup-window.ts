// One approval popup, from opening its window to closing it.
import { GloamError, untilAborted } from '@gloam/protocol';
import type { Answer, ApprovalWindow } from '@gloam/wallet';
import { untilCancelled } from '@gloam/wallet/channel';
import type { PopupMethods, ToPopup } from '../contracts/messages.ts';
import { keepAwake } from './keep-awake.ts';

const SIZE = { width: 420, height: 740 };
/** On a machine that is busy proving, a window can take many seconds to load, and would seem to close by itself. */
const READY_TIMEOUT_MS = 45_000;

const pageUrl = (): string => chrome.runtime.getURL('popup.html');
const routeOf = (id: string): string => `${pageUrl()}#/approval/${id}`;

/** A popup that has sent its ready signal. */
interface ReadyPopup {
  send: (message: ToPopup) => void;
  /** Aborts when its page is gone. */
  gone: AbortSignal;
  onAnswer?: PopupMethods['answerPrompt'];
}

/** The popups that have been opened and have not yet signalled, by UUID. */
const awaitingSignal = new Map<string, (popup: ReadyPopup) => void>();

/** For one of our own pages, at this URL. A ready signal counts once, and only from the page that has its UUID. */
export function popupMethodsFor(senderUrl: string | undefined): PopupMethods {
  let popup: ReadyPopup | undefined;
  return {
    async watchRequest({ id }, { signal, onUpdate }) {
      const accept = senderUrl === routeOf(id) ? awaitingSignal.get(id) : undefined;
      if (!accept) return;
      awaitingSignal.delete(id);
      popup = { send: onUpdate, gone: signal };
      accept(popup);
      await untilCancelled(signal);
    },
    answerPrompt: answer => popup?.onAnswer?.(answer),
  };
}

/** Any open popup, whatever its UUID, is left from an earlier service worker and can no longer be answered. */
async function closeOpenPopups(): Promise<void> {
  const pages = await chrome.runtime.getContexts({ contextTypes: ['TAB'] });
  const open = pages.filter(page => page.documentUrl?.split('#')[0] === pageUrl());
  // Removing fails for a tab that has closed meanwhile. One that stays open cannot approve anything.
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

/** The wallet's `Approver`. */
export async function openPopup(request: AbortSignal): Promise<ApprovalWindow> {
  const id = crypto.randomUUID();
  const closing = new AbortController();
  const late = new AbortController();
  let windowId: number | undefined;
  let popup: ReadyPopup | undefined;
  let serial = 0;
  let onAnswer: ((answer: Answer) => void) | undefined;

  const allowSleep = keepAwake();
  const onWindowRemoved = (removed: number): void => {
    if (removed === windowId) close();
  };
  chrome.windows.onRemoved.addListener(onWindowRemoved);

  function close(): void {
    if (closing.signal.aborted) return;
    closing.abort();
    onAnswer?.({ decision: 'deny' });
    chrome.windows.onRemoved.removeListener(onWindowRemoved);
    if (windowId !== undefined) {
      // The answer does not wait for the window to go. Removing it fails if the user has closed it already.
      // If it is still there, the next popup closes it first.
      void chrome.windows.remove(windowId).catch(() => undefined);
    }
    allowSleep();
  }

  const send = (message: ToPopup): void => popup?.send(message);

  const timeout = setTimeout(() => {
    late.abort(new GloamError('deadline_exceeded', "Gloam's approval window did not open in time. Try again."));
  }, READY_TIMEOUT_MS);
  try {
    const ready = new Promise<ReadyPopup>(resolve => awaitingSignal.set(id, resolve));
    await closeOpenPopups();
    windowId = await openWindow(routeOf(id));
    popup = await untilAborted(ready, AbortSignal.any([request, closing.signal, late.signal]));
    if (popup.gone.aborted) close();
    popup.gone.addEventListener('abort', close);
    popup.onAnswer = answer => {
      if (answer.serial === serial) onAnswer?.(answer);
    };
  } catch (error) {
    const wasClosedByUser = closing.signal.aborted;
    close();
    if (!wasClosedByUser) throw error;
  } finally {
    clearTimeout(timeout);
    awaitingSignal.delete(id);
  }

  return {
    closed: closing.signal,
    send,
    close,
    ask: prompt =>
      new Promise(resolve => {
        if (closing.signal.aborted) return resolve({ decision: 'deny' });
        onAnswer = resolve;
        serial++;
        send({ prompt, serial });
      }),
  };
}
