// Chrome starts this for any event and may stop it at any instruction. Every listener is added before the first await.
import { createClient } from '@connectrpc/connect';
import { SERVICES } from '@gloam/services/router';
import { serveChannel } from '@gloam/transport/server';
import { typeRegistry as registry, ViewService } from '@penumbra-zone/protobuf';
import { type CommandMessage, SERVICES_PORT, STATE_PORT } from '../messages.ts';
import { EXTENSION_ORIGIN } from '../origin.ts';
import { SENDING_PORT } from '../sending.ts';
import { lockWhenIdle } from './auto-lock.ts';
import { runCommand } from './commands/run.ts';
import { keepSyncing } from './current-wallet.ts';
import { failOverWhenNeeded } from './failover.ts';
import { transportFor } from './host.ts';
import { serveSending } from './own-transactions.ts';
import { acceptPopupPort } from './popup-window.ts';
import { keepSitesMarked, siteAccess } from './site-access.ts';
import { serveSites } from './site-channel.ts';
import { serveState } from './state-channel.ts';

/** A content script has our extension's id too, but the origin of its page. */
const isOwnPage = (sender?: chrome.runtime.MessageSender): boolean =>
  sender?.origin === EXTENSION_ORIGIN && !sender.frameId;

serveSites({ access: siteAccess, services: SERVICES, registry, transportFor });

chrome.runtime.onConnect.addListener(port => {
  if (!isOwnPage(port.sender)) return;
  if (port.name === STATE_PORT) serveState(port);
  else if (port.name === SENDING_PORT) serveSending(port, createClient(ViewService, transportFor(EXTENSION_ORIGIN)));
  else if (port.name !== SERVICES_PORT) acceptPopupPort(port);
  else serveChannel(port, { transport: transportFor(EXTENSION_ORIGIN), services: SERVICES, registry });
});

chrome.runtime.onMessage.addListener((message: CommandMessage, sender, reply) => {
  if (!isOwnPage(sender)) return false;
  void runCommand(message).then(reply);
  return true;
});

chrome.runtime.onInstalled.addListener(({ reason }) => {
  if (reason === 'install') void chrome.runtime.openOptionsPage();
});

// By default, content scripts can read and write local storage, which holds the vault and each site's standing.
void chrome.storage.local.setAccessLevel({ accessLevel: 'TRUSTED_CONTEXTS' });
keepSitesMarked();
keepSyncing();
failOverWhenNeeded();
lockWhenIdle();
