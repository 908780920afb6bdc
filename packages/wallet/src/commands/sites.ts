import { GloamError } from '@gloam/protocol';
import type { Grant } from '@gloam/services';
import { accountOptions } from '../approvals/account-options.ts';
import type { PromptLimit } from '../approvals/prompt-limit.ts';
import type { Uses } from '../core.ts';
import type { AccountOption } from '../prompts.ts';
import type { Connection } from '../sites/site-list.ts';

export interface ConnectedSite extends Connection {
  origin: string;
  /** The site's grant from when it was last on the active wallet, if it ever was. */
  grantHere?: Grant;
}

export interface SiteListing {
  connected: ConnectedSite[];
  blocked: string[];
  /** The active wallet's accounts. */
  accounts: AccountOption[];
}

export interface SiteCommands {
  listSites(request: object): Promise<SiteListing>;
  /** The grant is for the active wallet. A site that is on another wallet is moved to it. */
  changeGrant(request: { origin: string; grant: Grant }): Promise<void>;
  disconnectSite(request: { origin: string }): Promise<void>;
  unblockSite(request: { origin: string }): Promise<void>;
}

export const siteCommands = (
  { keyring, wallets, sites }: Uses<'keyring' | 'wallets' | 'sites'>,
  promptLimit: PromptLimit,
): SiteCommands => ({
  async listSites() {
    const contents = await keyring.contents();
    const all = [...(await sites.all())].sort(([a], [b]) => a.localeCompare(b));
    const connected = all.map(async ([origin, { grants }]) => {
      const connection = await sites.connectionOf(origin);
      return connection ? [{ origin, ...connection, grantHere: grants[contents.activeId] }] : [];
    });
    return {
      connected: (await Promise.all(connected)).flat(),
      blocked: all.flatMap(([origin, { isBlocked }]) => (isBlocked ? origin : [])),
      accounts: await accountOptions(await wallets.active(), contents),
    };
  },

  async changeGrant({ origin, grant }) {
    const { activeId } = await keyring.contents();
    if (!(await sites.isConnected(origin))) throw new GloamError('not_found', 'That site is no longer connected.');
    await sites.connect(origin, activeId, grant);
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
