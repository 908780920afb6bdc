// A site whose requests keep being denied or withdrawn cannot open prompts for a while.
import { GloamError } from '@gloam/protocol';
import { getDomain } from 'tldts';
import type { Clock } from '../platform.ts';

export const PROMPT_LIMITS = { perSite: 5, perDomain: 10, windowMs: 60_000 };

export interface PromptLimit {
  /** How many of the site's prompts were not approved within the window. */
  strikesOf(origin: string): number;
  check(origin: string): void;
  addStrike(origin: string): void;
  clearStrikes(origin: string): void;
}

/**
 * A page can navigate through endless subdomains, so strikes are also counted per registrable domain. Each port of a
 * local host counts separately, since it is a developer's own site.
 */
const domainOf = (origin: string): string =>
  getDomain(new URL(origin).hostname, { allowPrivateDomains: true, validateHostname: false }) ?? origin;

export function createPromptLimit({ keepAwake }: Pick<Clock, 'keepAwake'>): PromptLimit {
  /** For each strike, a function that forgets it, and its site. */
  const strikes = new Map<() => void, string>();
  const strikesOf = (origin: string): number => [...strikes.values()].filter(site => site === origin).length;
  return {
    strikesOf,
    check(origin) {
      const inDomain = [...strikes.values()].filter(site => domainOf(site) === domainOf(origin)).length;
      if (strikesOf(origin) < PROMPT_LIMITS.perSite && inDomain < PROMPT_LIMITS.perDomain) return;
      throw new GloamError('resource_exhausted', 'This site has asked the user too often. Wait a minute.');
    },
    addStrike(origin) {
      // The count is in memory, so the app is kept running until the strike expires.
      const allowSleep = keepAwake();
      const timer = setTimeout(forget, PROMPT_LIMITS.windowMs);
      function forget(): void {
        strikes.delete(forget);
        clearTimeout(timer);
        allowSleep();
      }
      strikes.set(forget, origin);
    },
    clearStrikes(origin) {
      for (const [forget, site] of strikes) if (site === origin) forget();
    },
  };
}
