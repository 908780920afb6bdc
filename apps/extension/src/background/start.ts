// The browser starts the background for any event, and may stop it at any instruction. Every listener is added at once.
import { logEvent, logFailure, writeNumbersFor } from '@gloam/protocol';
import { createWallet, type WalletOptions } from '@gloam/wallet';
import { keepLog } from '../event-log.ts';
import { announcer, whileNotifying } from '../platform/announcer.ts';
import { clock } from '../platform/clock.ts';
import { openPopup } from '../platform/popup-window.ts';
import { markConnectedSites } from '../platform/site-marker.ts';
import { serveOwnPages } from './own-pages.ts';
import { serveSites } from './site-channel.ts';

export function startBackground(platform: Pick<WalletOptions, 'stores' | 'workers'>): void {
  keepLog();
  writeNumbersFor(navigator.language);

  const wallet = createWallet({
    ...platform,
    announcer,
    origin: location.origin,
    approver: { open: openPopup },
    clock,
    markSites: markConnectedSites,
  });

  serveSites(wallet);
  serveOwnPages(wallet);
  whileNotifying(() => void wallet.commands.lookForFills({}).catch(logFailure('Could not look for fills')));

  chrome.runtime.onStartup.addListener(() => logEvent('The browser started'));
  chrome.runtime.onInstalled.addListener(({ reason }) => {
    logEvent(reason === 'install' ? 'Gloam was installed' : 'Gloam or the browser was updated');
    if (reason === 'install') void chrome.runtime.openOptionsPage();
  });
}
