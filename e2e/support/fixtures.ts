import { formatLogEntry } from '@gloam/protocol';
import { launchBrowser } from '@gloam/testkit/browser';
import * as driver from '@gloam/testkit/wallet-driver';
import { createAudit } from './audit.ts';
import { FUNDED_PHRASE, test as base } from './chain.ts';
import { eventLogOf } from './event-log.ts';
import { setUpProfile } from './set-up-profile.ts';
import { openTestPage, startTestPage } from './test-page.ts';

export { expect } from '@playwright/test';
export { click, decide, nextPopup, unlock, untilSynced } from '@gloam/testkit/wallet-driver';

export { FUNDED_PHRASE };

export const test = base.extend({
  /**
   * Starts another browser with the wallet installed but not set up, and gives its welcome tab. After a test of the
   * wallet's screens, what each browser stored and sent is audited.
   */
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
  async install({}, use, testInfo) {
    const browsers = [];
    await use(async (options = {}) => {
      const audit = testInfo.tags.includes('@ui') ? createAudit(options) : undefined;
      const context = await launchBrowser(audit?.options ?? options);
      browsers.push({ context, audit });
      const home = await driver.welcomeTab(context);
      await audit?.watch(context, home);
      return { context, home, audit };
    });
    for (const { context } of testInfo.status === testInfo.expectedStatus ? [] : browsers) {
      const log = (await eventLogOf(context)).map(formatLogEntry);
      console.error([`The wallet's log, after "${testInfo.title}" failed:`, ...log].join('\n'));
    }
    for (const { context, audit } of browsers) await audit?.beforeClose(context);
    await Promise.all(browsers.map(({ context }) => context.close()));
    for (const { audit } of browsers) audit?.check();
  },

  /** Starts another browser with a wallet in it: the funded one, unless it is given a phrase. `imported` uses the screens. */
  async openWallet({ install, nodeUrl }, use) {
    await use(async ({ phrase = FUNDED_PHRASE, url = nodeUrl, imported = false, synced = true, ...options } = {}) => {
      const wallet = await install(options);
      wallet.audit?.tell(phrase, url, driver.TEST_PASSWORD);
      if (!imported) await setUpProfile(wallet.home, phrase, url);
      else await driver.fillImport(wallet.home, phrase, url).then(() => driver.finishSetUp(wallet.home));
      if (synced) await driver.untilSynced(wallet.home);
      return wallet;
    });
  },

  /** The funded wallet, unlocked and synced: its browser `context`, and its `home` tab. */
  wallet: async ({ openWallet }, use) => use(await openWallet()),

  /** A site that the wallet has never seen. */
  // eslint-disable-next-line no-empty-pattern
  async site({}, use) {
    const site = await startTestPage();
    await use(site);
    await site.stop();
  },

  /** Opens the site in a browser, connects, and allows it. */
  async connect({ site }, use) {
    await use(async ({ context, home }) => {
      const dapp = await openTestPage(context, site.url);
      await Promise.all([dapp.connect(), driver.nextPopup(context).then(popup => driver.decide(popup, 'Allow'))]);
      // A tab in the background draws once a second, and Playwright waits for two frames before each click.
      await home?.bringToFront();
      return dapp;
    });
  },

  /** The site, connected to the funded wallet. */
  dapp: async ({ wallet, connect }, use) => use(await connect(wallet)),
});
