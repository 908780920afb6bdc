// Each site's standing. It is stored without a seal, because it is needed while the wallet is locked.

export type Standing = 'allowed' | 'blocked';

interface Settings {
  /** By origin. */
  sites?: Record<string, Standing>;
}

export const knownSites = async (): Promise<Record<string, Standing>> =>
  (await chrome.storage.local.get<Settings>('sites')).sites ?? {};

export const standingOf = async (origin: string): Promise<Standing | undefined> => (await knownSites())[origin];

/** With no standing, forgets the site. */
export async function setStanding(origin: string, standing?: Standing): Promise<void> {
  await navigator.locks.request('sites', async () => {
    const others = Object.entries(await knownSites()).filter(([known]) => known !== origin);
    const sites = Object.fromEntries(standing ? [...others, [origin, standing]] : others);
    await chrome.storage.local.set<Settings>({ sites });
  });
}

/** Calls back with each origin that stops being allowed. */
export function onSiteRevoked(listener: (origin: string) => void): void {
  chrome.storage.local.onChanged.addListener(({ sites }) => {
    const { oldValue = {}, newValue = {} } = (sites ?? {}) as Record<string, Settings['sites']>;
    for (const [origin, standing] of Object.entries(oldValue)) {
      if (standing === 'allowed' && newValue[origin] !== 'allowed') listener(origin);
    }
  });
}
