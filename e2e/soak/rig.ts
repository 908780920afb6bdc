// One wallet with a connected dapp, and what its user does to get going again after each kind of death.
import { sendCommand } from '../support/channel.ts';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { launchBrowser } from '@gloam/testkit/browser';
import * as driver from '@gloam/testkit/wallet-driver';
import { watchServiceWorker } from '../support/service-worker.ts';
import { openTestPage } from '../support/test-page.ts';
import { watchThreads } from '../support/threads.ts';

/** Several times the longest that the wallet should need, which is its 20 s to notice a stall. */
const HANG_MS = 90_000;

/** Gives `{ value }` or `{ error }`, and fails the run if the promise does neither. */
export function outcomeOf(promise, what) {
  let timer;
  const outcome = new Promise((resolve, reject) => {
    timer = setTimeout(() => reject(new Error(`${what} hangs.`)), HANG_MS).unref();
    promise.then(
      value => resolve({ value }),
      error => resolve({ error }),
    );
  }).finally(() => clearTimeout(timer));
  outcome.catch(() => undefined);
  return outcome;
}

export const until = (condition, what) =>
  expect.poll(condition, { message: what, intervals: [50], timeout: HANG_MS }).toBeTruthy();

export async function openRig({ phrase, nodeUrl, siteUrl, log }) {
  const profile = mkdtempSync(join(tmpdir(), 'gloam-soak-'));
  const requests = [];

  async function launch() {
    rig.context = await launchBrowser({ profile });
    rig.context.on('page', page => page.on('crash', () => log(`A page crashed: ${page.url()}`)));
    rig.threads = await watchThreads(rig.context);
    rig.serviceWorker = await watchServiceWorker(rig.context);
  }

  async function reopen() {
    rig.home = await rig.context.newPage();
    await expect(() => rig.home.goto(driver.WALLET_PAGE)).toPass({ intervals: [100], timeout: HANG_MS });
    await driver.unlock(rig.home);
    await rig.home.getByRole('button', { name: 'Lock', exact: true }).waitFor();
    rig.dapp = await openTestPage(rig.context, siteUrl);
    await rig.dapp.connect();
  }

  const rig = {
    /** Makes a call with no timeout of its own to hide behind, and gives its outcome. */
    request(service, method, message = {}) {
      const outcome = outcomeOf(rig.dapp.call(service, method, message, { timeoutMs: 0 }), method);
      requests.push(outcome);
      return outcome;
    },
    /** Asks until there is an answer, as a dapp does after `unavailable`. */
    async read(method, message?) {
      let outcome;
      await until(async () => {
        outcome = await rig.request('ViewService', method, message);
        if (outcome.error && !outcome.error.message.includes('[unavailable]')) throw outcome.error;
        return outcome.value;
      }, `an answer to ${method}`);
      return outcome.value;
    },
    /** Resolves with how many requests there were, once all have ended. */
    allAnswered: async () => (await Promise.all(requests)).length,
    untilSyncedTo: height =>
      until(async () => {
        const { catchingUp, fullSyncHeight = 0 } = await rig.read('status');
        return !catchingUp && BigInt(fullSyncHeight) >= height;
      }, `sync to block ${height}`),
    /** The transaction ids of the payments on Home that are not paid, or undefined if the wallet cannot say just now. */
    async pending() {
      return (await sendCommand(rig.home, 'payments')).result?.flatMap(({ status, transactionId }) =>
        status === 'paid' ? [] : [transactionId],
      );
    },

    async killBrowser() {
      await rig.threads.killBrowser();
      await launch();
      await reopen();
    },
    async reloadExtension() {
      const { dapp, home } = rig;
      const open = [...requests];
      await Promise.all([home.waitForEvent('close'), home.evaluate('void setTimeout(() => chrome.runtime.reload())')]);
      // The page that outlived the extension is answered too.
      await Promise.all(open);
      await until(async () => (await rig.request('ViewService', 'status')).error, 'an error for the orphaned page');
      await Promise.all([dapp.page.close(), rig.serviceWorker.close()]);
      await reopen();
      rig.serviceWorker = await watchServiceWorker(rig.context);
    },
    async close() {
      await rig.context.close();
      rmSync(profile, { recursive: true, force: true, maxRetries: 3 });
    },
  };

  await launch();
  rig.home = await driver.welcomeTab(rig.context);
  // Outside developer mode, Chromium turns off an unpacked extension that reloads.
  const settings = await rig.context.newPage();
  await settings.goto('chrome://extensions');
  await settings.evaluate(() => chrome.developerPrivate.updateProfileConfiguration({ inDeveloperMode: true }));
  await settings.close();
  await driver.fillImport(rig.home, phrase, nodeUrl);
  await driver.finishSetUp(rig.home);
  rig.dapp = await openTestPage(rig.context, siteUrl);
  await Promise.all([rig.dapp.connect(), driver.nextPopup(rig.context).then(popup => driver.decide(popup, 'Allow'))]);
  return rig;
}
