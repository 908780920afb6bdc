// Builds a case's page, serves it on loopback, and opens it in Chromium.
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, type BrowserContext } from '@playwright/test';
import { build, preview } from 'vite';
import { findChromium, LOOPBACK_ONLY_FLAGS } from '@gloam/testkit/chromium';
import type { BenchPage } from './harness.ts';

export interface Site {
  readonly withPage: <T>(use: (page: BenchPage) => Promise<T>) => Promise<T>;
  readonly close: () => Promise<void>;
}

/** The same isolation that the extension has, which gives workers shared memory. */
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

async function withPageAt<T>(url: string, executablePath: string, use: (page: BenchPage) => Promise<T>): Promise<T> {
  // Playwright's usual context is incognito, where IndexedDB never touches the disk.
  const profile = await scratchFolder();
  const context = await chromium.launchPersistentContext(profile, { executablePath, args: LOOPBACK_ONLY_FLAGS });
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

export async function serve(entry: string): Promise<Site> {
  const executablePath = await findChromium();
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
    preview: { host: '127.0.0.1', port: 0, headers: HEADERS },
  });
  return {
    withPage: use => withPageAt(server.resolvedUrls!.local[0]!, executablePath, use),
    async close() {
      await server.close();
      await remove(outDir);
    },
  };
}
