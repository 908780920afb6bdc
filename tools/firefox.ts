// Firefox, for the tests and the benchmark.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, launch } from 'puppeteer-core';
import { ensureDebianPackages } from './real-node/src/debian.ts';

const onPath = (): string | undefined =>
  ['firefox-esr', 'firefox']
    .flatMap(name => (process.env.PATH ?? '').split(delimiter).map(folder => join(folder, name)))
    .find(existsSync);

/** Installs Debian's if there is none. `GLOAM_FIREFOX` overrides the search. */
export async function findFirefox(): Promise<string> {
  const found = process.env.GLOAM_FIREFOX?.trim() || onPath();
  if (!found) await ensureDebianPackages(['firefox-esr']);
  const path = found ?? onPath();
  if (!path || !existsSync(path))
    throw new Error('Firefox was not found. Install it, or set GLOAM_FIREFOX to its executable.');
  return path;
}

/** Headless, with an empty profile. It resolves no name, so it reaches only what it is given as 127.0.0.1. */
export const launchFirefox = async (): Promise<Browser> =>
  launch({
    browser: 'firefox',
    executablePath: await findFirefox(),
    defaultViewport: null,
    protocolTimeout: 900_000,
    // The tests reach the browser's own window, to end the wallet's background as Firefox would.
    args: ['--remote-allow-system-access'],
    extraPrefsFirefox: { 'network.dns.disabled': true, 'network.proxy.type': 0 },
  });
