/// <reference types="@crxjs/vite-plugin/client" />
import markerScript from '../content/marker.iife.ts?iife';
import { IS_FIREFOX } from '../contracts/browser.ts';

type Script = chrome.scripting.RegisteredContentScript;

/** A script that persists would put the list of sites on disk, unsealed. */
const COMMON = { runAt: 'document_start', persistAcrossSessions: false } as const;

/** A pattern with no port matches every port. */
const patternOf = ({ protocol, hostname, port }: URL): string =>
  `${protocol}//${hostname}:${port || (protocol === 'https:' ? 443 : 80)}/*`;

function scriptsFor(sites: URL[]): Script[] {
  if (!IS_FIREFOX) {
    const matches = sites.map(patternOf);
    return sites.length > 0
      ? [{ ...COMMON, id: 'approved-site-marker', js: [markerScript], matches, world: 'MAIN' }]
      : [];
  }
  // In Firefox a pattern with a port matches nothing, so the port is passed in the script's URL.
  return [...Map.groupBy(sites, ({ port }) => port)].map(([port, onPort]) => ({
    ...COMMON,
    id: `approved-site-marker-${port}`,
    js: [`${markerScript}?port=${port}`],
    matches: onPort.map(({ protocol, hostname }) => `${protocol}//${hostname}/*`),
  }));
}

/**
 * Makes `isConnected()` true from the start of every later page load on exactly these origins, with no help from the
 * background. It grants nothing. Calls must not overlap.
 */
export async function markConnectedSites(origins: string[]): Promise<void> {
  // A star in a host would match other hosts.
  const scripts = scriptsFor(origins.map(origin => new URL(origin)).filter(({ hostname }) => !hostname.includes('*')));
  const before = (await chrome.scripting.getRegisteredContentScripts()).map(({ id }) => id);
  const ids = before.filter(id => !scripts.some(script => script.id === id));
  const { kept = [], added = [] } = Object.groupBy(scripts, ({ id }) => (before.includes(id) ? 'kept' : 'added'));
  if (ids.length > 0) await chrome.scripting.unregisterContentScripts({ ids });
  if (kept.length > 0) await chrome.scripting.updateContentScripts(kept);
  if (added.length > 0) await chrome.scripting.registerContentScripts(added);
}
