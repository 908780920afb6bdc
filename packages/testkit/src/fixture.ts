// `gloam/playwright`: gives each test of a dapp a new devnet, and a browser whose wallet is funded on it.
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import {
  test as base,
  type Page,
  type PlaywrightTestArgs,
  type PlaywrightTestOptions,
  type PlaywrightWorkerArgs,
  type PlaywrightWorkerOptions,
  type TestType,
} from '@playwright/test';
import { launchBrowser } from './browser.ts';
import * as driver from './wallet-driver.ts';

export { expect } from '@playwright/test';

export interface Devnet {
  /** The base URL of the devnet's gRPC-web services and its faucet. */
  url: string;
  chainId: string;
  /** The wallets that are funded at genesis. The first is imported into the browser's wallet. */
  accounts: readonly { phrase: string; address: string }[];
}

export interface Wallet {
  address: string;
  password: string;
  /** The wallet's own tab. */
  home: Page;
  /** Allows the next request for a connection or an address. */
  allow(): Promise<void>;
  /** Approves the next transaction or payment. */
  approve(): Promise<void>;
  /** Denies the next request. */
  deny(): Promise<void>;
  /** Waits for the next approval popup, so that a test can inspect it or click in it directly. */
  nextPopup(): Promise<Page>;
}

export interface GloamFixtures {
  devnet: Devnet;
  wallet: Wallet;
  /** An option, true by default. Set it to false to let the browser reach hosts other than this machine. */
  loopbackOnly: boolean;
}

/** Setup has its own timeout, so that it does not count against the test's. */
const SET_UP = { timeout: 120_000 };
const [{ phrase, address }] = TEST_ACCOUNTS;

export const test: TestType<
  PlaywrightTestArgs & PlaywrightTestOptions & GloamFixtures,
  PlaywrightWorkerArgs & PlaywrightWorkerOptions
> = base.extend<GloamFixtures>({
  loopbackOnly: [true, { option: true }],

  devnet: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
    async ({}, use) => {
      const { url, chainId, stop } = await startDevnet();
      await use({ url, chainId, accounts: TEST_ACCOUNTS });
      await stop();
    },
    SET_UP,
  ],

  context: [
    async ({ devnet, baseURL, headless, loopbackOnly }, use) => {
      const context = await launchBrowser({ baseURL, headless, loopbackOnly });
      try {
        const home = await driver.welcomeTab(context);
        await driver.fillImport(home, phrase, devnet.url);
        await driver.finishSetUp(home);
        await driver.untilSynced(home);
        await use(context);
      } finally {
        await context.close();
      }
    },
    { ...SET_UP, scope: 'test' },
  ],

  async wallet({ context }, use) {
    const nextPopup = () => driver.nextPopup(context);
    const answer = (button: string) => async () => driver.decide(await nextPopup(), button);
    await use({
      address,
      password: driver.TEST_PASSWORD,
      home: await driver.welcomeTab(context),
      allow: answer('Allow'),
      approve: answer('Approve'),
      deny: answer('Deny'),
      nextPopup,
    });
  },
});
