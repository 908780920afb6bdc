// `gloam start`: a devnet, the demo dapp, and Chromium with the wallet. With no display, it runs a scripted payment in
// headless Chromium instead.
import { resolve } from 'node:path';
import { startDemo } from '@gloam/demo/server';
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { launchBrowser } from '@gloam/testkit/browser';
import { playMainJob } from '@gloam/testkit/main-job';
import { fillImport, TEST_PASSWORD, welcomeTab } from '@gloam/testkit/wallet-driver';
import { startShopWallet } from './shop-wallet.ts';

const hasDisplay = process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
const [wallet, other] = TEST_ACCOUNTS;

async function openBrowser(nodeUrl: string, demoUrl: string): Promise<void> {
  const context = await launchBrowser({ headless: false });
  const closed = context.waitForEvent('close', { timeout: 0 });
  const welcome = await welcomeTab(context);
  const demoTab = context.pages().find(page => page !== welcome) ?? (await context.newPage());
  await demoTab.goto(demoUrl);
  await welcome.bringToFront();
  await fillImport(welcome, wallet.phrase, nodeUrl);
  await welcome.getByRole('button', { name: 'Open my wallet' }).focus();
  console.log(`
Click "Open my wallet" for a funded test wallet. Its password is: ${TEST_PASSWORD}
Then connect from the demo dapp, in the other tab. An address to pay:
${other.address}

This browser reaches only your own machine. Close it to stop: its profile and the chain are then deleted.`);
  await closed;
}

async function playHeadless(nodeUrl: string, demoUrl: string): Promise<void> {
  const screenshots = resolve('screenshots');
  let step = 0;
  console.log('Playing the main job in headless Chromium.');
  await playMainJob({
    nodeUrl,
    demoUrl,
    phrase: wallet.phrase,
    screenshots,
    log(text) {
      step++;
      console.log(`${step}. ${text}`);
    },
  });
  console.log(`Screenshots are in ${screenshots}`);
}

export async function start({ headless }: { headless?: boolean }): Promise<void> {
  const devnet = await startDevnet({ liquidity: true });
  const shopWallet = await startShopWallet(devnet.url);
  const demo = await startDemo({ devnetUrl: devnet.url, daemonUrl: shopWallet.url });
  console.log(`Devnet:    ${devnet.url}\nDemo dapp: ${demo.url}`);
  try {
    if (hasDisplay && !headless) await openBrowser(devnet.url, demo.url);
    else await playHeadless(devnet.url, demo.url);
  } finally {
    await Promise.all([demo.stop(), shopWallet.stop(), devnet.stop()]);
  }
}
