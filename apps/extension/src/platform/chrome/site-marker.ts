/// <reference types="@crxjs/vite-plugin/client" />
import markerScript from '../../content/marker.iife.ts?iife';

const ID = 'approved-site-marker';

/** A pattern with no port matches every port, and one with a star in its host matches other hosts. */
const patternsFor = (origin: string): string[] => {
  const { protocol, hostname, port } = new URL(origin);
  if (hostname.includes('*')) return [];
  return [`${protocol}//${hostname}:${port || (protocol === 'https:' ? 443 : 80)}/*`];
};

/**
 * Makes `isConnected()` true from the start of every later page load on exactly these origins, with no help from the
 * service worker. It grants nothing. Calls must not overlap.
 */
export const markConnectedSites = async (origins: string[]): Promise<void> => {
  const matches = origins.flatMap(patternsFor);
  const script: chrome.scripting.RegisteredContentScript = {
    id: ID,
    js: [markerScript],
    matches,
    runAt: 'document_start',
    world: 'MAIN',
    // A script that persists would put the list of sites on disk, unsealed.
    persistAcrossSessions: false,
  };
  const exists = (await chrome.scripting.getRegisteredContentScripts({ ids: [ID] })).length > 0;
  if (matches.length === 0) {
    if (exists) await chrome.scripting.unregisterContentScripts({ ids: [ID] });
  } else if (exists) {
    await chrome.scripting.updateContentScripts([script]);
  } else {
    await chrome.scripting.registerContentScripts([script]);
  }
};
