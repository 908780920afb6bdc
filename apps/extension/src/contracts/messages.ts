// How the wallet's own pages reach the service worker. Each page has one port, which carries one typed channel.
import type { Answer, Prompt, Subscriptions, ToWindow, Wallet } from '@gloam/wallet';
import type { CallOptions, CallService, Pipe } from '@gloam/wallet/channel';

export const PAGE_PORT = 'gloam-page';

/** From the offscreen page. It only starts the service worker, if Chrome has stopped that. */
export const WAKE = 'wake';

/** Each prompt has the next serial number, and an answer names the one that it is for. */
export type ToPopup = ToWindow | { prompt: Prompt; serial: number };

export interface PopupMethods {
  /** The ready signal of the approval popup with this UUID. It sends the request, and ends when that is over. */
  watchRequest: (request: { id: string }, options: CallOptions<ToPopup>) => Promise<void>;
  answerPrompt: (answer: Answer & { serial: number }) => void;
}

export type PageMethods = Wallet['commands'] &
  Subscriptions &
  PopupMethods & {
    /** Shows that the service worker is listening. */
    ping(request: object): void;
    callService: CallService;
  };

export const pipeOverRuntimePort = (port: chrome.runtime.Port): Pipe => ({
  send(text) {
    try {
      port.postMessage(text);
    } catch {
      // The other end is gone, and the port's disconnect event does the cleaning up.
    }
  },
  listen: listener => port.onMessage.addListener(listener),
});
