import { GloamError } from '@gloam/protocol/errors';
import { askToConnect } from './approvals.ts';
import { isUnlocked, onLockChange } from './keyring.ts';
import type { SiteAccess } from './site-channel.ts';
import { markConnectedSites } from './site-marker.ts';
import { askForAddress, askToPay } from './site-requests.ts';
import {
  forgetWallet,
  grantsIn,
  isConnected,
  knownSites,
  onGrantsChange,
  revoke,
  watchStandings,
} from './standings.ts';
import { activeWalletId, onWalletRemoved, onWalletSwitch } from './wallets.ts';

/**
 * While the wallet is locked no site loads as connected. So a dapp shows its Connect button, whose popup asks for the
 * password, and not a page of errors.
 */
const markSites = (): Promise<void> =>
  navigator.locks.request('markers', async () => {
    const [sites, id = ''] = (await isUnlocked()) ? await Promise.all([knownSites(), activeWalletId()]) : [{}];
    await markConnectedSites(Object.entries(sites).flatMap(([origin, site]) => (id in grantsIn(site) ? origin : [])));
  });

export function keepSitesMarked(): void {
  const mark = (): void => void markSites().catch(console.error);
  watchStandings();
  onLockChange(mark);
  onGrantsChange(mark);
  onWalletSwitch(mark);
  onWalletRemoved(forgetWallet);
  mark();
}

/** What was asked of one wallet must not be answered by another. */
async function withinWallet<T>(request: AbortSignal, ask: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const switched = new AbortController();
  const stop = onWalletSwitch(() => switched.abort(new GloamError('aborted', 'The user chose another wallet.')));
  return ask(AbortSignal.any([request, switched.signal])).finally(stop);
}

// Dapps reload as soon as they have connected or disconnected, so the marks are in place before either returns.
export const siteAccess: SiteAccess = {
  isApproved: isConnected,
  async request(origin, request) {
    const allowed = await withinWallet(request, signal => askToConnect(origin, signal));
    if (allowed) await markSites();
    return allowed;
  },
  address: (origin, request) => withinWallet(request, signal => askForAddress(origin, signal)),
  payment: (origin, request, payment) => withinWallet(request, signal => askToPay(origin, signal, payment)),
  async revoke(origin) {
    await revoke(origin);
    await markSites();
  },
  onRevoked(listener) {
    const check = (origin: string): void => void isConnected(origin).then(still => still || listener(origin));
    onGrantsChange(check);
    onWalletSwitch(() => void knownSites().then(sites => Object.keys(sites).forEach(check)));
  },
};
