// Builds a case's page, serves it on loopback, and opens it in a browser.
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findChromium, LOOPBACK_ONLY_FLAGS } from '@gloam/testkit/chromium';
import { type BrowserContext, chromium } from '@playwright/test';
import { build, preview } from 'vite';
import { withFirefoxPage } from './firefox.ts';
import type { BenchPage, Harness } from './harness.ts';

export interface Site {
  readonly withPage: <T>(use: (page: BenchPage) => Promise<T>) => Promise<T>;
  readonly close: () => Promise<void>;
}

/** `integer` is a Chromium that acts as if the processor had no fused multiply-add. */
type BrowserKind = Harness['browser'];

/** The same isolation that the extension has in Chrome, which gives workers shared memory. */
const HEADERS = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

const PAGE = `<!doctype html>
<title>Gloam benchmark</title>
<link rel="icon" href="data:," />
<script type="module">globalThis.loading = import('./page.js');</script>`;

type PageGlobals = { loading: Promise<Record<string, (...args: unknown[]) => unknown>> };

const scratchFolder = (): Promise<string> => mkdtemp(join(tmpdir(), 'gloam-bench-'));
const remove = (folder: string): Promise<void> => rm(folder, { recursive: true, force: true, maxRetries: 5 });

async function peakMegabytes(context: BrowserContext): Promise<number | undefined> {
  if (process.platform !== 'linux') return undefined;
  const session = await context.browser()!.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const renderers = processInfo.filter(({ type }) => type === 'renderer');
  const statuses = await Promise.all(renderers.map(({ id }) => readFile(`/proc/${id}/status`, 'utf8').catch(() => '')));
  return Math.round(Math.max(...statuses.map(status => Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? 0))) / 1024);
}

async function withPageAt<T>(url: string, kind: BrowserKind, use: (page: BenchPage) => Promise<T>): Promise<T> {
  // Playwright's usual context is incognito, where IndexedDB never touches the disk.
  const profile = await scratchFolder();
  const context = await chromium.launchPersistentContext(profile, {
    executablePath: await findChromium(),
    args: [...LOOPBACK_ONLY_FLAGS, ...(kind === 'integer' ? ['--js-flags=--no-enable-fma3'] : [])],
  });
  try {
    const page = context.pages()[0] ?? (await context.newPage());
    page.on('pageerror', error => console.error(error));
    page.on('console', message => console.error(`  ${message.text()}`));
    await page.goto(url);
    await page.evaluate(async () => void (await (globalThis as unknown as PageGlobals).loading));
    if (!(await page.evaluate(() => crossOriginIsolated))) throw new Error('The page is not cross-origin isolated.');
    return await use({
      call: <Result>(name: string, ...args: unknown[]) =>
        page.evaluate(
          async ({ name, args }) => (await (globalThis as unknown as PageGlobals).loading)[name]!(...args),
          { name, args },
        ) as Promise<Result>,
      peakMegabytes: () => peakMegabytes(context),
    });
  } finally {
    await context.close();
    await remove(profile);
  }
}

export async function serve(entry: string, kind: BrowserKind): Promise<Site> {
  const outDir = await scratchFolder();
  const common = { root: import.meta.dirname, configFile: false, logLevel: 'error' } as const;
  await build({
    ...common,
    worker: { format: 'es' },
    build: {
      outDir,
      target: 'chrome140',
      modulePreload: false,
      assetsInlineLimit: 0,
      reportCompressedSize: false,
      rolldownOptions: { input: entry, preserveEntrySignatures: 'strict', output: { entryFileNames: 'page.js' } },
    },
  });
  await writeFile(join(outDir, 'index.html'), PAGE);
  const server = await preview({
    ...common,
    build: { outDir },
    preview: { host: '127.0.0.1', port: 0, headers: kind === 'firefox' ? {} : HEADERS },
  });
  const url = server.resolvedUrls!.local[0]!;
  return {
    withPage: use => (kind === 'firefox' ? withFirefoxPage(url, use) : withPageAt(url, kind, use)),
    async close() {
      await server.close();
      await remove(outDir);
    },
  };
}
