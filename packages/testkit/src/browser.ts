import { access } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { chromium, type BrowserContext, type Worker } from '@playwright/test';
import { findChromium, LOOPBACK_ONLY_FLAGS } from './chromium.ts';

/** The project root. In the published package this file is bundled into `lib`, one level below the root. */
const ROOT = resolve(import.meta.dirname, basename(import.meta.dirname) === 'lib' ? '..' : '../../..');

/** The folder of the built extension. `GLOAM_DIST` overrides it, as it does for the build. */
export const EXTENSION_FOLDER = resolve(ROOT, process.env.GLOAM_DIST ?? 'dist');

type PlaywrightOptions = NonNullable<Parameters<typeof chromium.launchPersistentContext>[1]>;

export interface BrowserOptions extends PlaywrightOptions {
  /** A profile folder to keep. By default the profile is new, and is deleted when the browser closes. */
  profile?: string;
  /** Unpacked extensions to load, in order. */
  extensions?: string[];
  /** Whether to block the browser's access to every host except this machine. True by default. */
  loopbackOnly?: boolean;
}

/** The wallet's service worker, once it has started. */
export const serviceWorkerOf = async (context: BrowserContext): Promise<Worker> =>
  context.serviceWorkers()[0] ?? context.waitForEvent('serviceworker', { timeout: 60_000 });

/** Starts Chromium with the wallet loaded and running. It is headless by default. */
export const launchBrowser = async (options: BrowserOptions = {}): Promise<BrowserContext> => {
  const { profile = '', extensions = [EXTENSION_FOLDER], loopbackOnly = true, args = [], ...rest } = options;
  for (const folder of extensions) {
    await access(join(folder, 'manifest.json')).catch(() => {
      throw new Error(`There is no built extension in ${folder}. Run "npm run build" first.`);
    });
  }
  const context = await chromium.launchPersistentContext(profile, {
    executablePath: await findChromium(),
    // Otherwise every window, an approval popup too, is given the same emulated size.
    viewport: null,
    args: [
      `--disable-extensions-except=${extensions.join(',')}`,
      `--load-extension=${extensions.join(',')}`,
      ...(loopbackOnly ? LOOPBACK_ONLY_FLAGS : []),
      ...args,
    ],
    ...rest,
  });
  try {
    await serviceWorkerOf(context);
  } catch (cause) {
    await context.close();
    throw new Error("Chromium started, but the wallet's service worker did not.", { cause });
  }
  return context;
};
