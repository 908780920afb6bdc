/// <reference types="@crxjs/vite-plugin/client" />
import markerScript from '../content/marker.iife.ts?iife';

const ID = 'approved-site-marker';

let lastChange: Promise<unknown> = Promise.resolve();

/** A pattern with no port matches every port, and one with a star in its host matches other hosts. */
const patternsFor = (origin: string): string[] => {
  const { protocol, hostname, port } = new URL(origin);
  if (hostname.includes('*')) return [];
  return [`${protocol}//${hostname}:${port || (protocol === 'https:' ? 443 : 80)}/*`];
};

const register = async (matches: string[]) => {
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

/**
 * Makes `isConnected()` true from the start of every later page load on exactly these origins, with no help from the
 * service worker. It grants nothing. Changes apply in the order of the calls.
 */
export const markConnectedSites = (origins: string[]): Promise<void> => {
  const change = lastChange.then(() => register(origins.flatMap(patternsFor)));
  lastChange = change.catch(() => undefined);
  return change;
};

/** Resolves once every change asked for so far is in force. */
export const markersSettled = (): Promise<unknown> => lastChange;
