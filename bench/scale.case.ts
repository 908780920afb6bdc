// How the built extension's waits grow from a heavy user's wallet to one ten times the size.
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { EXTENSION_ORIGIN as origin } from '@gloam/extension/contracts/origin';
import { launchBrowser } from '@gloam/testkit/browser';
import * as driver from '@gloam/testkit/wallet-driver';
import type { BrowserContext, Page } from '@playwright/test';
import { command } from './command.ts';
import { type Case, type Harness, median } from './harness.ts';
import { serveChain } from './made-up/node.ts';
import { balanceOnHome } from './on-home.ts';
import { PHRASE } from './restore/workload.ts';
import { heavyChain } from './scale/chain.ts';
import { timeCall, timeFrames, timeToolbar, untilText } from './scale/in-page.ts';

const SIZES = [1000, 10_000];
const PATIENT = { timeout: 600_000 };

const BALANCES = { '@type': 'type.googleapis.com/penumbra.view.v1.BalancesRequest' };
const PAYMENT = {
  '@type': 'type.googleapis.com/penumbra.view.v1.TransactionPlannerRequest',
  outputs: [
    {
      address: { altBech32m: TEST_ACCOUNTS[0].address },
      value: { amount: { lo: '2500000' }, assetId: { altBaseDenom: 'upenumbra' } },
    },
  ],
};

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return Math.round(performance.now() - start);
}

async function medianOf(runs: number, measure: () => Promise<number>): Promise<number> {
  const times = [];
  while (times.length < runs) times.push(await measure());
  return Math.round(median(times));
}

/** Any page on loopback has the provider. */
async function connectedPage(context: BrowserContext, url: string): Promise<Page> {
  const page = await context.newPage();
  await page.route(url, route => route.fulfill({ contentType: 'text/html', body: '<title>Benchmark</title>' }));
  await page.goto(url);
  await Promise.all([
    page.evaluate(timeCall, { origin, message: BALANCES }),
    driver.nextPopup(context).then(popup => driver.decide(popup, 'Allow')),
  ]);
  return page;
}

/** Pins the wallet's icon to the toolbar of a browser that is closed. */
async function pin(profile: string): Promise<void> {
  const file = join(profile, 'Default', 'Preferences');
  const preferences = JSON.parse(await readFile(file, 'utf8')) as { extensions?: object };
  const extensions = { ...preferences.extensions, pinned_extensions: [new URL(origin).host] };
  await writeFile(file, JSON.stringify({ ...preferences, extensions }));
}

async function toolbar(home: Page, balance: string, runs: number): Promise<number> {
  await driver.untilSynced(home);
  await home.goto(`${driver.WALLET_PAGE}#/more`);
  // It is short, so it takes more runs to tell.
  return medianOf(3 * runs, () => home.waitForTimeout(1000).then(() => home.evaluate(timeToolbar, balance)));
}

async function history(home: Page, transactions: number): Promise<Record<string, number>> {
  await home.bringToFront();
  const open = () => home.evaluate(() => (location.hash = '/history')).then(() => home.evaluate(untilText, 'entries'));
  const whole = `${transactions.toLocaleString('en')} entries`;
  const historyFirstRowsMs = await timed(open);
  const historyWholeMs = historyFirstRowsMs + (await timed(() => home.evaluate(untilText, `${whole}(?! so far)`)));
  const box = home.getByRole('searchbox');
  const searchMs = await timed(() => box.fill('1.500777').then(() => home.evaluate(untilText, `1 of ${whole}`)));
  await box.clear();
  await driver.click(home, 'Export');
  const button = await home.getByRole('button', { name: `Export ${whole}` }).elementHandle();
  const exportMs = await timed(() =>
    Promise.all([home.waitForEvent('download', PATIENT), button.dispatchEvent('click')]),
  );
  await home.keyboard.press('Escape');
  await home.getByRole('dialog').waitFor({ state: 'hidden' });
  const frames = (await home.evaluate(timeFrames, 500)).sort((a, b) => a - b);
  return {
    historyFirstRowsMs,
    historyWholeMs,
    historySearchMs: historyWholeMs + searchMs,
    historyExportMs: historyWholeMs + exportMs,
    scrollFrameMs: Math.round(median(frames)),
    scrollFrameP99Ms: Math.round(frames[Math.floor(frames.length * 0.99)]!),
  };
}

async function measure(transactions: number, { runs, log }: Harness): Promise<Record<string, number>> {
  const chain = heavyChain(transactions, parseViewingKey(await fullViewingKeyOf(PHRASE)), log);
  const balance = balanceOnHome(chain.balance);
  const [node, profile] = await Promise.all([
    serveChain(chain, transactions + 1, 'bench'),
    mkdtemp(join(tmpdir(), 'gloam-bench-')),
  ]);
  let context = await launchBrowser({ profile });
  try {
    let home = await driver.welcomeTab(context);
    await driver.fillImport(home, PHRASE, node.url);
    await driver.finishSetUp(home);
    const syncMs = await timed(async () => {
      await home.getByText('Synced to block').waitFor(PATIENT);
      await command(home, 'chooseHistory', { choice: 'all' });
      await home.getByText('wait for your choice').waitFor({ state: 'hidden', ...PATIENT });
      await home.getByText('Synced to block').waitFor(PATIENT);
      await home.getByText('history is not').waitFor({ state: 'hidden', ...PATIENT });
    });
    const toolbarUnpinnedMs = await toolbar(home, balance, runs);

    const histories: Record<string, number>[] = [];
    const unlockMs = await medianOf(runs, async () => {
      await context.close();
      await pin(profile);
      context = await launchBrowser({ profile });
      home = await context.newPage();
      await home.goto(driver.WALLET_PAGE);
      await home.getByLabel('Password').waitFor();
      const ms = await timed(() => driver.unlock(home).then(() => home.evaluate(untilText, balance)));
      await driver.untilSynced(home);
      // A new page, which has read nothing.
      await home.goto(`${driver.WALLET_PAGE}#/more`).then(() => home.reload());
      await home.waitForTimeout(2000);
      histories.push(await history(home, transactions));
      return ms;
    });
    const toolbarMs = await toolbar(home, balance, runs);
    const dapp = await connectedPage(context, `${node.url}/`);
    const balancesMs = await medianOf(runs, () => dapp.evaluate(timeCall, { origin, message: BALANCES }));
    const planningMs = await medianOf(runs, () => dapp.evaluate(timeCall, { origin, message: PAYMENT }));
    const report = {
      transactions,
      notes: 2 * transactions,
      syncMs,
      unlockMs,
      balancesMs,
      planningMs,
      toolbarMs,
      toolbarUnpinnedMs,
      ...Object.fromEntries(Object.keys(histories[0]!).map(key => [key, median(histories.map(each => each[key]!))])),
    };
    log(`scale: ${JSON.stringify(report)}`);
    return report;
  } finally {
    await context.close();
    node.stop();
    await rm(profile, { recursive: true, force: true, maxRetries: 5 });
  }
}

const scale: Case = {
  keys: ['scale'],
  async run(harness) {
    const reports = [];
    for (const size of SIZES) reports.push(await measure(size, harness));
    return { scale: reports };
  },
};

export default scale;
