import { requireUnlocked } from '../keyring.ts';
import { knownSites, setStanding, type Standing } from '../standings.ts';

export interface SiteCommands {
  listSites(request: object): Promise<Record<string, Standing>>;
  forgetSite(request: { origin: string }): Promise<void>;
}

export const siteCommands: SiteCommands = {
  async listSites() {
    await requireUnlocked();
    return knownSites();
  },

  async forgetSite({ origin }) {
    await requireUnlocked();
    await setStanding(origin);
  },
};
