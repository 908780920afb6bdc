// Chrome starts this for any event and may stop it at any instruction. Every listener is added before the first await.
import { writeNumbersFor } from '@gloam/protocol/numbers';
import { createWallet } from '@gloam/wallet/create-wallet';
import { EXTENSION_ORIGIN } from '../contracts/origin.ts';
import { announcer, whileNotifying } from '../platform/chrome/announcer.ts';
import { attachEngine } from '../platform/chrome/attach-engine.ts';
import { clock } from '../platform/chrome/clock.ts';
import { openPopup } from '../platform/chrome/popup-window.ts';
import { markConnectedSites } from '../platform/chrome/site-marker.ts';
import { openStores } from '../platform/chrome/stores.ts';
import { serveOwnPages } from './own-pages.ts';
import { serveSites } from './site-channel.ts';

writeNumbersFor(navigator.language);

const wallet = createWallet({
  announcer,
  origin: EXTENSION_ORIGIN,
  stores: openStores(),
  approver: { open: openPopup },
  workers: { attach: attachEngine },
  clock,
  markSites: markConnectedSites,
});

serveSites(wallet);
serveOwnPages(wallet);
whileNotifying(() => void wallet.commands.lookForFills({}).catch(() => undefined));

chrome.runtime.onInstalled.addListener(({ reason }) => {
  if (reason === 'install') void chrome.runtime.openOptionsPage();
});
