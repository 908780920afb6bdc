// What a site can do before, or without, a channel to the services.
import { createListeners, GloamError, logFailure } from '@gloam/protocol';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { Mutex } from 'async-mutex';
import type { ConnectedRequests } from './approvals/connected.ts';
import type { UnconnectedRequests } from './approvals/unconnected.ts';
import type { Uses } from './core.ts';

export interface SiteAccess extends UnconnectedRequests {
  isApproved(origin: string): Promise<boolean>;
  /**
   * An opaque value that changes when the site is moved to another wallet, and reveals nothing else. Undefined if the
   * site is not connected.
   */
  connectionMark(origin: string): Promise<string | undefined>;
  /** Asks the user if need be. False means denied. */
  request(origin: string, signal: AbortSignal): Promise<boolean>;
  revoke(origin: string): Promise<void>;
  /**
   * Reports the changes that a site's open pages must get. A site that was moved to another wallet gets `ended`, and
   * then `resumed`.
   */
  onNews(listener: (origin: string, news: SiteNews[]) => void): void;
}

export type SiteNews = 'ended' | 'resumed';

/** Receives the origins whose pages should load as connected. Calls do not overlap. */
export type MarkSites = (origins: string[]) => Promise<void>;

export function createSiteAccess(
  { keyring, session, sites }: Uses<'session' | 'keyring' | 'sites'>,
  requests: ConnectedRequests & UnconnectedRequests,
  markSites: MarkSites,
): SiteAccess {
  const mutex = new Mutex();

  /**
   * While the wallet is locked no site loads as connected. So a dapp shows its Connect button, whose popup asks for the
   * password, and not a page of errors.
   */
  const updateMarkers = (): Promise<string[]> =>
    mutex.runExclusive(async () => {
      const all = (await keyring.isUnlocked()) ? [...(await sites.all()).keys()] : [];
      const connections = await Promise.all(all.map(origin => sites.connectionOf(origin)));
      const connected = all.filter((_, i) => connections[i]);
      await markSites(connected);
      return connected;
    });

  // The markers are updated first, since a page may reload as soon as it is notified.
  const news = createListeners<[origin: string, news: SiteNews[]]>();
  const afterMarking = (onMarked: (connected: string[]) => void): void =>
    void updateMarkers().then(onMarked).catch(logFailure('Could not mark the connected sites'));
  keyring.onLockChange(() => afterMarking(connected => connected.forEach(origin => news.emit(origin, ['resumed']))));
  sites.onChange((origin, change) => {
    if (change === 'moved') news.emit(origin, ['ended', 'resumed']);
    if (change === 'revoked') news.emit(origin, ['ended']);
    afterMarking(() => undefined);
  });
  afterMarking(() => undefined);

  /** Aborts the request if the site's wallet changes, so that a request to one wallet is never answered by another. */
  async function withinWallet<T>(
    origin: string,
    request: AbortSignal,
    ask: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const switched = new AbortController();
    const abort = () => switched.abort(new GloamError('aborted', 'The user chose another wallet.'));
    const stop = (await sites.isConnected(origin))
      ? sites.onChange(changed => {
          if (changed === origin) abort();
        })
      : session.onWalletSwitch(abort);
    return ask(AbortSignal.any([request, switched.signal])).finally(stop);
  }

  // Dapps reload as soon as they have connected or disconnected, so the markers are updated before either returns.
  return {
    isApproved: sites.isConnected,
    async connectionMark(origin) {
      const connection = await sites.connectionOf(origin);
      return connection && bytesToHex(sha256(utf8ToBytes(`${connection.walletId} ${origin}`)));
    },
    async request(origin, request) {
      const allowed = await withinWallet(origin, request, signal => requests.connect(origin, signal));
      if (allowed) await updateMarkers();
      return allowed;
    },
    address: (origin, request) => withinWallet(origin, request, signal => requests.address(origin, signal)),
    payment: (origin, request, payment) =>
      withinWallet(origin, request, signal => requests.payment(origin, signal, payment)),
    async revoke(origin) {
      await sites.revoke(origin);
      await updateMarkers();
    },
    onNews: news.add,
  };
}
