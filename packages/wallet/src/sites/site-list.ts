// Which sites are connected to which wallet, and which are blocked.
import { createListeners, GloamError } from '@gloam/protocol';
import type { Grant } from '@gloam/services';
import type { KeyValueStore } from '@gloam/storage';
import { Mutex } from 'async-mutex';
import * as v from 'valibot';
import type { Session } from '../keyring/session.ts';
import { formatSites, GrantSchema, parseSites, type Site, type Sites } from './site-record.ts';

export interface Connection {
  walletId: string;
  grant: Grant;
}

/** `moved` means that the site was moved to another wallet. */
export type SiteChange = 'changed' | 'moved' | 'revoked';

export interface SiteList {
  all(): Promise<Sites>;
  isBlocked(origin: string): Promise<boolean>;
  isConnected: (origin: string) => Promise<boolean>;
  /** The site's wallet and grant. Switching the active wallet does not change them. */
  connectionOf(origin: string): Promise<Connection | undefined>;
  /** Calls back when a connected origin's connection changes in any way. Returns a function that unsubscribes. */
  onChange(listener: (origin: string, change: SiteChange) => void): () => void;
  /** Connects the site to this wallet. `grant` comes unchecked from one of the wallet's pages. */
  connect(origin: string, walletId: string, grant: Grant | undefined): Promise<void>;
  /** A block is kept, since a site must not be able to unblock itself. */
  revoke(origin: string): Promise<void>;
  setBlocked(origin: string, isBlocked: boolean): Promise<void>;
  forgetWallet(walletId: string): Promise<void>;
}

const UNKNOWN: Site = { isBlocked: false, grants: {} };

/**
 * Format 1 did not store which wallet a site is on. For such a site, this picks `preferred` if it has a grant, or else
 * the first wallet that has one.
 */
function connectionIn({ grants, walletId: stored }: Site = UNKNOWN, preferred?: string): Connection | undefined {
  const walletId = stored ?? (preferred && preferred in grants ? preferred : Object.keys(grants)[0]);
  const grant = walletId && grants[walletId];
  return grant ? { walletId, grant } : undefined;
}

function changeBetween(before: Site, after: Site = UNKNOWN): SiteChange | undefined {
  const now = connectionIn(after);
  const was = connectionIn(before, now?.walletId);
  if (!was || JSON.stringify(was) === JSON.stringify(now)) return undefined;
  if (!now) return 'revoked';
  return now.walletId === was.walletId ? 'changed' : 'moved';
}

function without(site: Site, gone: string): Site {
  // A site must not fall back on a wallet that it was on before.
  if (site.walletId === gone) return { isBlocked: site.isBlocked, grants: {} };
  return { ...site, grants: Object.fromEntries(Object.entries(site.grants).filter(([id]) => id !== gone)) };
}

export function createSiteList(store: KeyValueStore, session: Session): SiteList {
  const mutex = new Mutex();
  const changes = createListeners<[origin: string, change: SiteChange]>();
  const read = async (): Promise<unknown> => (await store.get(['sites'])).sites;
  /** Cached, since every call of every site reads the list. */
  let cached: Promise<Sites> | undefined;

  store.onChange(({ sites }) => {
    if (!sites) return;
    cached = undefined;
    const now = parseSites(sites.newValue);
    for (const [origin, before] of parseSites(sites.oldValue)) {
      const change = changeBetween(before, now.get(origin));
      if (change) changes.emit(origin, change);
    }
  });

  function all(): Promise<Sites> {
    cached ??= read().then(parseSites);
    const reading = cached;
    reading.catch(() => {
      // The caller gets the error. The next one reads again.
      if (cached === reading) cached = undefined;
    });
    return reading;
  }

  const editAll = (edit: (sites: Sites) => Sites): Promise<void> =>
    mutex.runExclusive(async () => {
      const stored = await read();
      await store.set({ sites: formatSites(edit(parseSites(stored)), stored) });
      cached = undefined;
    });

  const editOne = (origin: string, edit: (site: Site) => Site): Promise<void> =>
    editAll(sites => new Map(sites).set(origin, edit(sites.get(origin) ?? UNKNOWN)));

  async function connectionOf(origin: string): Promise<Connection | undefined> {
    const site = (await all()).get(origin);
    const activeId = site && !site.walletId && Object.keys(site.grants).length > 1 && (await session.viewing())?.id;
    if (!activeId) return connectionIn(site);
    // The choice is stored, or the site would follow the user from wallet to wallet.
    await editOne(origin, stored => ({ ...stored, walletId: connectionIn(stored, activeId)?.walletId }));
    return connectionIn((await all()).get(origin));
  }

  return {
    all,
    connectionOf,
    isBlocked: async origin => (await all()).get(origin)?.isBlocked ?? false,
    isConnected: async origin => connectionIn((await all()).get(origin)) !== undefined,
    onChange: changes.add,
    async connect(origin, walletId, given) {
      const { success, output: grant } = v.safeParse(GrantSchema, given);
      if (!success) throw new GloamError('invalid_argument', 'Choose at least one account.');
      await editOne(origin, ({ grants }) => ({ isBlocked: false, grants: { ...grants, [walletId]: grant }, walletId }));
    },
    revoke: origin => editOne(origin, ({ isBlocked }) => ({ isBlocked, grants: {} })),
    setBlocked: (origin, isBlocked) =>
      editOne(origin, site => (isBlocked ? { isBlocked, grants: {} } : { ...site, isBlocked })),
    forgetWallet: walletId =>
      editAll(sites => new Map(Array.from(sites, ([origin, site]) => [origin, without(site, walletId)]))),
  };
}
