import { GloamError } from '@gloam/protocol/errors';
import type { Grant } from '@gloam/services/grants/grant';
import type { AccountOption } from '../../prompts.ts';
import { accountOptions } from '../account-options.ts';
import { unlockedWallet } from '../current-wallet.ts';
import { requireUnlocked } from '../keyring.ts';
import { clearStrikes } from '../prompt-limit.ts';
import { readGrant } from '../read-grant.ts';
import { grantsIn, isConnected, knownSites, revoke, setBlocked, setGrant } from '../standings.ts';
import { activeWallet } from '../wallets.ts';

/** Connections are the active wallet's. */
export interface SiteList {
  connected: { origin: string; grant: Grant }[];
  blocked: string[];
  accounts: AccountOption[];
}

export interface SiteCommands {
  listSites(request: object): Promise<SiteList>;
  changeGrant(request: { origin: string; grant: Grant }): Promise<void>;
  disconnectSite(request: { origin: string }): Promise<void>;
  unblockSite(request: { origin: string }): Promise<void>;
}

export const siteCommands: SiteCommands = {
  async listSites() {
    const [{ id }, accounts] = await Promise.all([activeWallet(), unlockedWallet().then(accountOptions)]);
    const sites = Object.entries(await knownSites()).sort(([a], [b]) => a.localeCompare(b));
    return {
      connected: sites.flatMap(([origin, standing]) => {
        const grant = grantsIn(standing)[id];
        return grant ? { origin, grant } : [];
      }),
      blocked: sites.flatMap(([origin, standing]) => (standing === 'blocked' ? origin : [])),
      accounts,
    };
  },

  async changeGrant({ origin, grant }) {
    const { id } = await activeWallet();
    if (!(await isConnected(origin))) throw new GloamError('not_found', 'That site is no longer connected.');
    await setGrant(origin, id, readGrant(grant));
  },

  async disconnectSite({ origin }) {
    await requireUnlocked();
    await revoke(origin);
  },

  async unblockSite({ origin }) {
    await requireUnlocked();
    await setBlocked(origin, false);
    clearStrikes(origin);
  },
};
