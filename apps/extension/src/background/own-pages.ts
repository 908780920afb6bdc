// The service worker's end of the wallet's own pages.
import { problemOf, SERVICES } from '@gloam/services';
import { postIfOpen, serveChannel } from '@gloam/transport';
import type { SendRequest, Wallet } from '@gloam/wallet';
import { typeRegistry as registry } from '@penumbra-zone/protobuf';
import {
  type CommandMessage,
  type CommandReply,
  SENDING_PORT,
  SERVICES_PORT,
  STATE_PORT,
  WAKE,
} from '../contracts/messages.ts';

import { acceptPopupPort } from '../platform/popup-window.ts';

/** A content script has our extension's id too, but the origin of its page. */
const isOwnPage = (sender?: chrome.runtime.MessageSender): boolean =>
  sender?.origin === location.origin && !sender.frameId;

async function runCommand({ commands }: Wallet, { command, request }: CommandMessage): Promise<CommandReply> {
  try {
    return { result: await commands[command](request as never) };
  } catch (error) {
    return { error: problemOf(error) };
  }
}

function serveSending(wallet: Wallet, port: chrome.runtime.Port): void {
  port.onMessage.addListener((request: SendRequest) => {
    const stopWatching = wallet.send(request, sending => postIfOpen(port, sending));
    if (stopWatching) port.onDisconnect.addListener(stopWatching);
    else port.disconnect();
  });
}

/** Call this synchronously as the service worker starts. */
export function serveOwnPages(wallet: Wallet): void {
  chrome.runtime.onConnect.addListener(port => {
    if (!isOwnPage(port.sender)) return;
    if (port.name === STATE_PORT) port.onDisconnect.addListener(wallet.watchState(state => postIfOpen(port, state)));
    else if (port.name === SENDING_PORT) serveSending(wallet, port);
    else if (port.name !== SERVICES_PORT) acceptPopupPort(port);
    else serveChannel(port, { transport: wallet.servicesFor(location.origin), services: SERVICES, registry });
  });

  chrome.runtime.onMessage.addListener((message: CommandMessage | typeof WAKE, sender, reply) => {
    if (!isOwnPage(sender) || message === WAKE) return false;
    void runCommand(wallet, message).then(reply);
    return true;
  });
}
