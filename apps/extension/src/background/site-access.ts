import { askToConnect } from './approvals.ts';
import { askForAddress, askToPay } from './site-requests.ts';
import { isUnlocked, onLockChange } from './keyring.ts';
import { knownSites, onSiteRevoked, setStanding, standingOf } from './standings.ts';
import type { SiteAccess } from './site-channel.ts';
import { markConnectedSites } from './site-marker.ts';

/**
 * While the wallet is locked no site loads as connected. So a dapp shows its Connect button, whose popup asks for the
 * password, and not a page of errors.
 */
const markSites = (): Promise<void> =>
  navigator.locks.request('markers', async () => {
    const sites = (await isUnlocked()) ? await knownSites() : {};
    await markConnectedSites(Object.keys(sites).filter(origin => sites[origin] === 'allowed'));
  });

export function keepSitesMarked(): void {
  const mark = (): void => void markSites().catch(console.error);
  onLockChange(mark);
  onSiteRevoked(mark);
  mark();
}

// Dapps reload as soon as they have connected or disconnected, so the marks are in place before either returns.
export const siteAccess: SiteAccess = {
  isApproved: async origin => (await standingOf(origin)) === 'allowed',
  async request(origin, signal) {
    const allowed = await askToConnect(origin, signal);
    if (allowed) await markSites();
    return allowed;
  },
  address: askForAddress,
  payment: askToPay,
  async revoke(origin) {
    await setStanding(origin);
    await markSites();
  },
  onRevoked: onSiteRevoked,
};
