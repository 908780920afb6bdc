// What a site can do before, or without, a channel to the services.
import { GloamError } from '@gloam/protocol/errors';
import { Mutex } from 'async-mutex';
import type { ConnectedRequests } from './approvals/connected.ts';
import type { UnconnectedRequests } from './approvals/unconnected.ts';
import type { Core } from './core.ts';

export interface SiteAccess extends UnconnectedRequests {
  isApproved(origin: string): Promise<boolean>;
  /** Asks the user if need be. False means denied. */
  request(origin: string, signal: AbortSignal): Promise<boolean>;
  revoke(origin: string): Promise<void>;
  onRevoked(listener: (origin: string) => void): void;
}

/** Told which sites are to load as connected. Calls do not overlap. */
export type MarkSites = (origins: string[]) => Promise<void>;

export function createSiteAccess(
  { keyring, session, sites }: Core,
  requests: ConnectedRequests & UnconnectedRequests,
  markSites: MarkSites,
): SiteAccess {
  const mutex = new Mutex();

  /**
   * While the wallet is locked no site loads as connected. So a dapp shows its Connect button, whose popup asks for the
   * password, and not a page of errors.
   */
  const mark = (): Promise<void> =>
    mutex.runExclusive(async () => {
      const id = (await keyring.isUnlocked()) && (await session.viewing())?.id;
      await markSites(
        id ? [...(await sites.all())].flatMap(([origin, { grants }]) => (id in grants ? origin : [])) : [],
      );
    });
  const markSoon = (): void => void mark().catch(console.error);
  keyring.onLockChange(markSoon);
  sites.onGrantsChange(markSoon);
  session.onWalletSwitch(markSoon);
  markSoon();

  /** What was asked of one wallet must not be answered by another. */
  async function withinWallet<T>(request: AbortSignal, ask: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const switched = new AbortController();
    const stop = session.onWalletSwitch(() =>
      switched.abort(new GloamError('aborted', 'The user chose another wallet.')),
    );
    return ask(AbortSignal.any([request, switched.signal])).finally(stop);
  }

  // Dapps reload as soon as they have connected or disconnected, so the marks are in place before either returns.
  return {
    isApproved: sites.isConnected,
    async request(origin, request) {
      const allowed = await withinWallet(request, signal => requests.connect(origin, signal));
      if (allowed) await mark();
      return allowed;
    },
    address: (origin, request) => withinWallet(request, signal => requests.address(origin, signal)),
    payment: (origin, request, payment) => withinWallet(request, signal => requests.payment(origin, signal, payment)),
    revoke: origin => sites.revoke(origin).then(mark),
    onRevoked(listener) {
      const check = (origin: string): void => void sites.isConnected(origin).then(still => still || listener(origin));
      sites.onGrantsChange(check);
      session.onWalletSwitch(() => void sites.all().then(all => [...all.keys()].forEach(check)));
    },
  };
}
