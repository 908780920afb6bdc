// The browser starts the background for any event, and may stop it at any instruction. Every listener is added at once.
import { writeNumbersFor } from '@gloam/protocol';
import { createWallet, type WalletOptions } from '@gloam/wallet';
import { announcer, whileNotifying } from '../platform/announcer.ts';
import { clock } from '../platform/clock.ts';
import { openPopup } from '../platform/popup-window.ts';
import { markConnectedSites } from '../platform/site-marker.ts';
import { serveOwnPages } from './own-pages.ts';
import { serveSites } from './site-channel.ts';

export function startBackground(platform: Pick<WalletOptions, 'stores' | 'workers'>): void {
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
  whileNotifying(() => void wallet.commands.lookForFills({}).catch(() => undefined));

  chrome.runtime.onInstalled.addListener(({ reason }) => {
    if (reason === 'install') void chrome.runtime.openOptionsPage();
  });
}
