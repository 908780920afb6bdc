import { startDemo } from '@gloam/demo/server';
import { EXTENSION_FOLDER } from '@gloam/testkit/browser';
import { TEST_PASSWORD } from '@gloam/testkit/wallet-driver';
import { expect } from '@playwright/test';
import { join } from 'node:path';
import { launchFirefox } from '../../tools/firefox.ts';
import { FUNDED_PHRASE, test as base } from '../support/chain.ts';
import { dappOn, startTestPage } from '../support/test-page.ts';
import { click, decide, fill, untilShown } from './screens.ts';

export { expect };

/** Firefox tells a driver nothing of an extension's pages but that they exist. */
async function pageAt(browser, file, seen) {
  let found;
  async function look() {
    for (const page of await browser.pages()) {
      const url = seen.has(page) ? '' : await page.evaluate(() => location.href).catch(() => '');
      if (url.startsWith('moz-extension:') && url.includes(`/${file}`)) return Boolean(seen.add((found = page)));
    }
  }
  await expect.poll(look, { message: `${file} opens` }).toBe(true);
  return found;
}

/** Runs a script with the browser's own privileges, in which `extension` is the wallet. */
async function inBrowserWindow(browser, id, script) {
  const send = async (...call) => (await browser.connection.send(...call)).result;
  const { contexts } = await send('browsingContext.getTree', { 'moz:scope': 'chrome' });
  const { result, exceptionDetails } = await send('script.evaluate', {
    expression: `(${script})(WebExtensionPolicy.getByID(${JSON.stringify(id)}).extension)`,
    target: { context: contexts[0].context },
    awaitPromise: true,
  });
  if (exceptionDetails) throw new Error(exceptionDetails.text);
  return result.value;
}

export const test = base.extend({
  /** Starts another Firefox with the wallet installed. `folder` is another build. */
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
  async install({}, use) {
    const browsers = [];
    await use(async (folder = `${EXTENSION_FOLDER}-firefox`) => {
      const browser = await launchFirefox();
      const seen = new WeakSet();
      browsers.push(browser);
      const id = await browser.installExtension(folder);
      return {
        browser,
        home: await pageAt(browser, 'page.html', seen),
        nextPopup: () => pageAt(browser, 'popup.html', seen),
        privileged: script => inBrowserWindow(browser, id, script),
        uninstall: () => browser.uninstallExtension(id),
        async open(url) {
          const page = await browser.newPage();
          await page.goto(url);
          return page;
        },
      };
    });
    await Promise.all(browsers.map(browser => browser.close()));
  },

  /** The same, with a wallet imported through its screens, and synced. */
  async openWallet({ install, nodeUrl }, use) {
    await use(async ({ phrase = FUNDED_PHRASE, url = nodeUrl, folder } = {}) => {
      const wallet = await install(folder);
      const { home } = wallet;
      await click(home, 'Import a wallet');
      await fill(home, 'Recovery phrase', phrase);
      await click(home, 'Continue');
      for (const label of ['Password', 'Repeat it']) await fill(home, label, TEST_PASSWORD);
      await click(home, 'Continue');
      await fill(home, "Or another node's URL", url);
      await click(home, 'Open my wallet');
      await untilShown(home, 'Synced to block');
      return wallet;
    });
  },

  /** Opens the bare test page of a site that the wallet has never seen. */
  // eslint-disable-next-line no-empty-pattern
  async openSite({}, use) {
    const sites = [];
    await use(async wallet => {
      const site = await startTestPage();
      sites.push(site);
      const dapp = { ...dappOn(await wallet.open(site.url), site.url), url: site.url };
      const answer = button => Promise.all([dapp.connect(), wallet.nextPopup().then(popup => decide(popup, button))]);
      return { ...dapp, answer };
    });
    await Promise.all(sites.map(site => site.stop()));
  },

  /** The URL of a dapp that uses only the published client. */
  // eslint-disable-next-line no-empty-pattern
  async dappUrl({}, use) {
    const dapp = await startDemo({ root: join(import.meta.dirname, '../support/published-dapp') });
    await use(dapp.url);
    await dapp.stop();
  },
});

export async function connect(wallet, url) {
  const dapp = await wallet.open(url);
  await click(dapp, 'Connect Gloam');
  await decide(await wallet.nextPopup(), 'Allow');
  await untilShown(dapp, 'Synced to block');
  return dapp;
}
