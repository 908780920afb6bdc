// The wallet's main flow, driven through the UI: one wallet pays another through the demo dapp.
import { join } from 'node:path';
import { type BrowserContext, expect, type Page } from '@playwright/test';
import { launchBrowser } from './browser.ts';
import * as driver from './wallet-driver.ts';

const PAYMENT = { amount: '12.5', memo: 'Lunch on Friday ☕' };

export interface MainJob {
  nodeUrl: string;
  demoUrl: string;
  /** The recovery phrase of a wallet with funds on that node's chain. */
  phrase: string;
  /** The folder that screenshots go to. */
  screenshots: string;
  log: (step: string) => void;
  /** The unpacked extensions to load. By default, the built wallet. */
  extensions?: string[];
}

const LONG_TIMEOUT = { timeout: 120_000 };

export async function connectDemo(
  context: BrowserContext,
  demoUrl: string,
  onPopup?: (popup: Page) => Promise<void>,
): Promise<Page> {
  const demo = await context.newPage();
  await demo.goto(demoUrl);
  await driver.click(demo, 'Connect Gloam');
  const popup = await driver.nextPopup(context);
  await expect(popup.getByRole('button', { name: 'Allow' })).toBeEnabled(LONG_TIMEOUT);
  await onPopup?.(popup);
  await driver.decide(popup, 'Allow');
  await driver.untilSynced(demo);
  return demo;
}

/** Submits the demo's form, and returns the popup once it shows the payment and its proofs are ready. */
export async function requestPayment(context: BrowserContext, demo: Page, address: string): Promise<Page> {
  await demo.getByLabel('Recipient').fill(address);
  await demo.getByLabel('Amount').fill(PAYMENT.amount);
  await demo.getByLabel('Asset').selectOption({ label: 'UM' });
  await demo.getByLabel('Memo').fill(PAYMENT.memo);
  await demo.getByRole('button', { name: 'Send' }).click();
  const popup = await driver.nextPopup(context);
  await expect(popup.getByRole('region', { name: 'Recipient' })).toContainText(
    `${PAYMENT.amount} UM to${address}`,
    LONG_TIMEOUT,
  );
  await expect(popup.getByRole('region', { name: 'Memo' })).toContainText(PAYMENT.memo);
  await expect(popup.getByRole('status')).toHaveText('The proofs are ready. Nothing is signed yet.', LONG_TIMEOUT);
  await expect(popup.getByRole('button', { name: 'Approve' })).toBeEnabled();
  return popup;
}

async function play(payer: BrowserContext, payee: BrowserContext, job: MainJob): Promise<string> {
  const { nodeUrl, demoUrl, log } = job;
  let screenshotCount = 0;
  const screenshot = async (page: Page, name: string): Promise<void> => {
    screenshotCount++;
    await page.screenshot({ path: join(job.screenshots, `${screenshotCount}-${name}.png`), fullPage: true });
  };

  const payerHome = await driver.welcomeTab(payer);
  await driver.fillImport(payerHome, job.phrase, nodeUrl);
  await driver.finishSetUp(payerHome);
  await driver.untilSynced(payerHome);
  await expect(payerHome.getByRole('region', { name: 'Account 0', exact: true })).toContainText('UM', LONG_TIMEOUT);
  await screenshot(payerHome, 'wallet');
  log('Imported the funded wallet, and synced it.');

  const payeeHome = await driver.welcomeTab(payee);
  await driver.fillCreate(payeeHome, nodeUrl);
  await driver.finishSetUp(payeeHome);
  const address = await payeeHome.getByText(/^penumbra1/).innerText();
  log(`Created a second wallet, at ${address.slice(0, 24)}…`);

  const demo = await connectDemo(payer, demoUrl, popup => screenshot(popup, 'connect'));
  const balance = demo.getByRole('region', { name: 'Balances' }).getByRole('listitem').filter({ hasText: /\bUM$/ });
  const before = await balance.innerText();
  log(`The dapp found Gloam, connected, and read a balance of ${before.replace(/\s+/g, ' ')}.`);

  const popup = await requestPayment(payer, demo, address);
  await screenshot(popup, 'approve');
  await driver.decide(popup, 'Approve');
  log(`Approved a payment of ${PAYMENT.amount} UM in the popup.`);

  await expect(demo.getByRole('status', { name: 'Payment' }).or(demo.getByRole('alert'))).toContainText(
    'Confirmed',
    LONG_TIMEOUT,
  );
  const id = await demo.getByLabel('Transaction id').innerText();
  await expect(balance).not.toHaveText(before, { ...LONG_TIMEOUT, useInnerText: true });
  await screenshot(demo, 'sent');
  log(`The node accepted it. Transaction id: ${id}`);

  const received = payeeHome.getByRole('region', { name: 'Account 0', exact: true }).getByRole('listitem');
  await expect(received).toHaveText([`${PAYMENT.amount} UM`], LONG_TIMEOUT);
  const payeeDemo = await connectDemo(payee, demoUrl);
  const entry = payeeDemo.getByRole('region', { name: 'Recent transactions' }).getByRole('listitem');
  for (const text of [id, PAYMENT.memo, `+${PAYMENT.amount} UM`]) await expect(entry).toContainText(text, LONG_TIMEOUT);
  await screenshot(payeeDemo, 'received');
  log(`The second wallet received ${PAYMENT.amount} UM, with the memo "${PAYMENT.memo}".`);
  return id;
}

/** Returns the transaction id in hex, or throws at the first step that fails. */
export async function playMainJob(job: MainJob): Promise<string> {
  const browsers: BrowserContext[] = [];
  async function launch(): Promise<BrowserContext> {
    const browser = await launchBrowser({ extensions: job.extensions });
    browsers.push(browser);
    return browser;
  }
  try {
    const payer = await launch();
    const payee = await launch();
    return await play(payer, payee, job);
  } finally {
    await Promise.all(browsers.map(browser => browser.close()));
  }
}
