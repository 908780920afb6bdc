import { GloamError } from '@gloam/protocol/errors';
import type { Grant } from '@gloam/services/grants/grant';
import { accountOptions } from '../approvals/account-options.ts';
import type { PromptLimit } from '../approvals/prompt-limit.ts';
import type { Core } from '../core.ts';
import type { AccountOption } from '../prompts.ts';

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

export const siteCommands = ({ keyring, wallets, sites }: Core, promptLimit: PromptLimit): SiteCommands => ({
  async listSites() {
    const contents = await keyring.contents();
    const all = [...(await sites.all())].sort(([a], [b]) => a.localeCompare(b));
    return {
      connected: all.flatMap(([origin, { grants }]) => {
        const grant = grants[contents.activeId];
        return grant ? { origin, grant } : [];
      }),
      blocked: all.flatMap(([origin, { isBlocked }]) => (isBlocked ? origin : [])),
      accounts: await accountOptions(await wallets.active(), contents),
    };
  },

  async changeGrant({ origin, grant }) {
    const { activeId } = await keyring.contents();
    if (!(await sites.isConnected(origin))) throw new GloamError('not_found', 'That site is no longer connected.');
    await sites.setGrant(origin, activeId, grant);
  },

  async disconnectSite({ origin }) {
    await keyring.requireUnlocked();
    await sites.revoke(origin);
  },

  async unblockSite({ origin }) {
    await keyring.requireUnlocked();
    await sites.setBlocked(origin, false);
    promptLimit.clearStrikes(origin);
  },
});
