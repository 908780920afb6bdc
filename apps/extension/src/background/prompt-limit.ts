// A site that the user keeps turning down, or that keeps withdrawing its requests, loses its turn for a while.
import { GloamError } from '@gloam/protocol/errors';
import { keepAwake } from './keep-awake.ts';

export const PROMPT_LIMITS = { perSite: 5, perDomain: 10, windowMs: 60_000 };

/** For each prompt that was not approved within the window, its site, and a function that forgets it. */
const strikes = new Map<() => void, string>();

/** A page can send its tab through endless subdomains. Each port of a local host is a developer's own site. */
function domainOf(origin: string): string {
  const { hostname } = new URL(origin);
  return /^(localhost|[\d.]+)$/.test(hostname) ? origin : hostname.replace(/\.$/, '').split('.').slice(-2).join('.');
}

export const strikesOf = (origin: string): number => [...strikes.values()].filter(site => site === origin).length;

export function checkPromptLimit(origin: string): void {
  const inDomain = [...strikes.values()].filter(site => domainOf(site) === domainOf(origin)).length;
  if (strikesOf(origin) < PROMPT_LIMITS.perSite && inDomain < PROMPT_LIMITS.perDomain) return;
  throw new GloamError('resource_exhausted', 'This site has asked the user too often. Wait a minute.');
}

export function addStrike(origin: string): void {
  // The count is in memory, so the service worker stays for as long as it matters.
  const rest = keepAwake();
  const timer = setTimeout(forget, PROMPT_LIMITS.windowMs);
  function forget(): void {
    strikes.delete(forget);
    clearTimeout(timer);
    rest();
  }
  strikes.set(forget, origin);
}

export function clearStrikes(origin: string): void {
  for (const [forget, site] of strikes) if (site === origin) forget();
}
