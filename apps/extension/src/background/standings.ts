// Each site's standing. It is stored without a seal, because it is needed while the wallet is locked.
import type { Grant } from '@gloam/services/grants/grant';
import { activeWalletId } from './wallets.ts';

/** A block holds for every wallet. Grants are by the wallet's id, which is random. */
type Standing = 'blocked' | Record<string, Grant>;
type Sites = Record<string, Standing>;

/** Every call of every site asks for these. */
let cached: Promise<Sites> | undefined;
const changeListeners = new Set<(origin: string) => void>();

const readSites = async (): Promise<Sites> => (await chrome.storage.local.get<{ sites?: Sites }>('sites')).sites ?? {};

export function knownSites(): Promise<Sites> {
  const reading = (cached ??= readSites());
  reading.catch(() => cached === reading && (cached = undefined));
  return reading;
}

/** Call this as the service worker starts. */
export function watchStandings(): void {
  chrome.storage.local.onChanged.addListener(({ sites }) => {
    if (!sites) return;
    cached = undefined;
    const { oldValue = {}, newValue = {} } = sites as { oldValue?: Sites; newValue?: Sites };
    for (const [origin, before] of Object.entries(oldValue)) {
      if (before === 'blocked' || JSON.stringify(before) === JSON.stringify(newValue[origin])) continue;
      changeListeners.forEach(listener => listener(origin));
    }
  });
}

/** Calls back with each origin that had a grant, when its grants change. Returns a function that stops it. */
export function onGrantsChange(listener: (origin: string) => void): () => void {
  changeListeners.add(listener);
  return () => void changeListeners.delete(listener);
}

export const grantsIn = (standing: Standing | undefined): Record<string, Grant> =>
  standing === 'blocked' ? {} : (standing ?? {});

export const isBlocked = async (origin: string): Promise<boolean> => (await knownSites())[origin] === 'blocked';

/** Until the first unlock nobody knows which wallet is active, and a site of any wallet is told that it is locked. */
export async function isConnected(origin: string): Promise<boolean> {
  const [sites, id] = await Promise.all([knownSites(), activeWalletId()]);
  return Object.keys(grantsIn(sites[origin])).some(granted => granted === id || id === undefined);
}

const editSites = (edit: (sites: Sites) => Sites): Promise<void> =>
  navigator.locks.request('sites', async () => {
    const edited = Object.entries(edit(await readSites()));
    const sites = Object.fromEntries(edited.filter(([, standing]) => Object.keys(standing).length > 0));
    await chrome.storage.local.set({ sites });
    cached = undefined;
  });

const without = (standing: Standing | undefined, walletId: string): Standing =>
  standing === 'blocked'
    ? standing
    : Object.fromEntries(Object.entries(standing ?? {}).filter(([id]) => id !== walletId));

export const setGrant = (origin: string, walletId: string, grant: Grant): Promise<void> =>
  editSites(sites => ({ ...sites, [origin]: { ...grantsIn(sites[origin]), [walletId]: grant } }));

/** From the active wallet, or from all if that is not known. A block stays: a site must not clear its own. */
export async function revoke(origin: string): Promise<void> {
  const id = await activeWalletId();
  await editSites(sites =>
    sites[origin] === 'blocked' ? sites : { ...sites, [origin]: id ? without(sites[origin], id) : {} },
  );
}

export const setBlocked = (origin: string, blocked: boolean): Promise<void> =>
  editSites(sites => ({ ...sites, [origin]: blocked ? 'blocked' : grantsIn(sites[origin]) }));

export const forgetWallet = (walletId: string): Promise<void> =>
  editSites(sites =>
    Object.fromEntries(Object.entries(sites).map(([origin, standing]) => [origin, without(standing, walletId)])),
  );
