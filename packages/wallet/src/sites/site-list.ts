// Which sites are connected to which wallet, and which are blocked.
import { GloamError } from '@gloam/protocol/errors';
import { createListeners } from '@gloam/protocol/listeners';
import type { Grant } from '@gloam/services/grants/grant';
import type { KeyValueStore } from '@gloam/storage/stores';
import { Mutex } from 'async-mutex';
import * as v from 'valibot';
import type { Session } from '../keyring/session.ts';
import { formatSites, GrantSchema, parseSites, type Site, type Sites } from './site-record.ts';

export interface SiteList {
  all(): Promise<Sites>;
  isBlocked(origin: string): Promise<boolean>;
  /** Until the first unlock nobody knows which wallet is active, and a site of any wallet is told that it is locked. */
  isConnected: (origin: string) => Promise<boolean>;
  /** Calls back with each origin that had a grant, when its grants change. Returns a function that stops it. */
  onGrantsChange(listener: (origin: string) => void): () => void;
  /** `grant` is as one of the wallet's pages sent it. */
  setGrant(origin: string, walletId: string, grant: Grant | undefined): Promise<void>;
  /** From the active wallet, or from all if that is not known. A block stays: a site must not clear its own. */
  revoke(origin: string): Promise<void>;
  setBlocked(origin: string, isBlocked: boolean): Promise<void>;
  forgetWallet(walletId: string): Promise<void>;
}

const UNKNOWN: Site = { isBlocked: false, grants: {} };

const without = (site: Site, walletId: string): Site => ({
  ...site,
  grants: Object.fromEntries(Object.entries(site.grants).filter(([id]) => id !== walletId)),
});

export function createSiteList(store: KeyValueStore, session: Session): SiteList {
  const [mutex, grantChanges] = [new Mutex(), createListeners<[origin: string]>()];
  const read = async (): Promise<unknown> => (await store.get(['sites'])).sites;
  /** Every call of every site asks for these. */
  let cached: Promise<Sites> | undefined;

  store.onChange(({ sites }) => {
    if (!sites) return;
    cached = undefined;
    const now = parseSites(sites.newValue);
    for (const [origin, { isBlocked, grants }] of parseSites(sites.oldValue)) {
      if (!isBlocked && JSON.stringify(grants) !== JSON.stringify(now.get(origin)?.grants)) grantChanges.tell(origin);
    }
  });

  function all(): Promise<Sites> {
    const reading = (cached ??= read().then(parseSites));
    reading.catch(() => cached === reading && (cached = undefined));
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

  return {
    all,
    isBlocked: async origin => (await all()).get(origin)?.isBlocked ?? false,
    async isConnected(origin) {
      const [sites, viewing] = await Promise.all([all(), session.viewing()]);
      return Object.keys(sites.get(origin)?.grants ?? {}).some(id => id === (viewing?.id ?? id));
    },
    onGrantsChange: grantChanges.add,
    async setGrant(origin, walletId, given) {
      const { success, output: grant } = v.safeParse(GrantSchema, given);
      if (!success) throw new GloamError('invalid_argument', 'Choose at least one account.');
      await editOne(origin, ({ grants }) => ({ isBlocked: false, grants: { ...grants, [walletId]: grant } }));
    },
    async revoke(origin) {
      const id = (await session.viewing())?.id;
      await editOne(origin, site => (id ? without(site, id) : { ...site, grants: {} }));
    },
    setBlocked: (origin, isBlocked) =>
      editOne(origin, ({ grants }) => ({ isBlocked, grants: isBlocked ? {} : grants })),
    forgetWallet: walletId =>
      editAll(sites => new Map(Array.from(sites, ([origin, site]) => [origin, without(site, walletId)]))),
  };
}
