import { TEST_ACCOUNTS } from '@gloam/devnet/accounts';
import { test as base } from '@playwright/test';
import { launchBrowser } from '../../scripts/browser.ts';
import * as driver from '../../scripts/wallet-driver.ts';
import { createAudit } from './audit.ts';
import { openTestPage, startTestPage } from './test-page.ts';

export { expect } from '@playwright/test';
export { click, decide, nextPopup, unlock, untilSynced } from '../../scripts/wallet-driver.ts';

/** A wallet with funds on the chain under test. Tests share it, so they compare balances before and after. */
export const FUNDED_PHRASE = process.env.GLOAM_FUNDED_PHRASE ?? TEST_ACCOUNTS[0].phrase;

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
  nodeUrl: ({}, use) => use(process.env.GLOAM_TEST_NODE_URL),

  /**
   * Starts another browser with the wallet installed but not set up, and gives its welcome tab. After a test of the
   * wallet's screens, what each browser stored and sent is audited.
   */
  // eslint-disable-next-line no-empty-pattern
  async install({}, use, { tags }) {
    const browsers = [];
    await use(async (options = {}) => {
      const audit = tags.includes('@ui') ? createAudit(options) : undefined;
      const context = await launchBrowser(audit?.options ?? options);
      browsers.push({ context, audit });
      const home = await driver.welcomeTab(context);
      await audit?.watch(context, home);
      return { context, home };
    });
    for (const { context, audit } of browsers) await audit?.beforeClose(context);
    await Promise.all(browsers.map(({ context }) => context.close()));
    for (const { audit } of browsers) audit?.check();
  },

  /** Starts another browser, and imports a wallet in it: the funded one, unless it is given a phrase. */
  async openWallet({ install, nodeUrl }, use) {
    await use(async ({ phrase = FUNDED_PHRASE, url = nodeUrl, birthday = '', synced = true, ...options } = {}) => {
      const wallet = await install(options);
      await driver.fillImport(wallet.home, phrase, url, birthday);
      await driver.finishSetUp(wallet.home);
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
    await use(async ({ context }) => {
      const dapp = await openTestPage(context, site.url);
      await Promise.all([dapp.connect(), driver.nextPopup(context).then(popup => driver.decide(popup, 'Allow'))]);
      return dapp;
    });
  },

  /** The site, connected to the funded wallet. */
  dapp: async ({ wallet, connect }, use) => use(await connect(wallet)),
});
