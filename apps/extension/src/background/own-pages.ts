// The service worker's end of the channel to each of the wallet's own pages.
import { SERVICES } from '@gloam/services';
import type { Wallet } from '@gloam/wallet';
import { serveMethods, serveServices } from '@gloam/wallet/channel';
import { PAGE_PORT, type PageMethods, pipeOverRuntimePort } from '../contracts/messages.ts';
import { keepAwake } from '../platform/keep-awake.ts';
import { popupMethodsFor } from '../platform/popup-window.ts';

/** A content script has our extension's id too, but the origin of its page. */
const isOwnPage = (sender?: chrome.runtime.MessageSender): boolean =>
  sender?.origin === location.origin && !sender.frameId;

/** Call this synchronously as the service worker starts. */
export function serveOwnPages(wallet: Wallet): void {
  chrome.runtime.onConnect.addListener(port => {
    if (port.name !== PAGE_PORT || !isOwnPage(port.sender)) return;
    const cancelCalls = serveMethods<PageMethods>(pipeOverRuntimePort(port), {
      ...wallet.commands,
      ...wallet.subscriptions,
      ...popupMethodsFor(port.sender?.url),
      callService: serveServices(wallet.servicesFor(location.origin), SERVICES),
      ping: () => undefined,
    });
    // An open port does not keep the service worker running, and a call may take minutes.
    const allowSleep = keepAwake();
    port.onDisconnect.addListener(() => {
      cancelCalls();
      allowSleep();
    });
  });

  // Chrome starts the service worker for the offscreen page's `WAKE` only if it has a listener.
  chrome.runtime.onMessage.addListener(() => false);
}
