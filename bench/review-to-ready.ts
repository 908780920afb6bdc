// In the built extension: from the click on Review, after a form that took five seconds to fill, until the approval
// says that the proofs are ready.
import { setTimeout as sleep } from 'node:timers/promises';
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { launchBrowser } from '@gloam/testkit/browser';
import * as driver from '@gloam/testkit/wallet-driver';
import { type Harness, median } from './harness.ts';

const [PAYER, PAYEE] = TEST_ACCOUNTS;

/** Runs in each page of the wallet. They share one storage. */
function noteTimes(): void {
  addEventListener('click', () => localStorage.setItem('clicked', String(Date.now())), true);
  const observer = new MutationObserver(() => {
    if (!document.body?.textContent.includes('The proofs are ready')) return;
    localStorage.setItem('ready', String(Date.now()));
    observer.disconnect();
  });
  observer.observe(document, { childList: true, subtree: true, characterData: true });
}

/** In a new browser, whose workers have proved nothing. */
async function measure(nodeUrl: string): Promise<number> {
  const context = await launchBrowser();
  try {
    const home = await driver.welcomeTab(context);
    await driver.fillImport(home, PAYER.phrase, nodeUrl);
    await driver.finishSetUp(home);
    await driver.untilSynced(home);
    await home.evaluate(noteTimes);
    await home.evaluate(() => (location.hash = '/send'));

    await home.getByLabel('To', { exact: true }).waitFor();
    const opened = Date.now();
    const at = (ms: number) => sleep(opened + ms - Date.now());
    await at(1000).then(() => home.getByLabel('To', { exact: true }).fill(PAYEE.address));
    await at(2000).then(() => home.getByLabel('Amount').pressSequentially('12.5', { delay: 150 }));
    await at(3500).then(() => home.getByLabel('Memo').pressSequentially('Lunch', { delay: 200 }));
    await at(5000).then(() => driver.click(home, 'Review'));

    const popup = await driver.nextPopup(context);
    // If the words are there already, this counts up to now.
    await popup.evaluate(noteTimes).then(() => popup.evaluate(() => document.body.append('')));
    await popup.getByText('The proofs are ready').waitFor();
    return await popup.evaluate(() => Number(localStorage.getItem('ready')) - Number(localStorage.getItem('clicked')));
  } finally {
    await context.close();
  }
}

export async function reviewToReady({ runs, log }: Harness): Promise<number> {
  // As on mainnet, so that the devnet and sync take no more of the processor than a node elsewhere would.
  const devnet = await startDevnet({ blockTimeMs: 5000 });
  try {
    const times: number[] = [];
    while (times.length < runs)
      log(`reviewToReady ${times.push(await measure(devnet.url))}/${runs}: ours ${times.at(-1)} ms`);
    return median(times);
  } finally {
    await devnet.stop();
  }
}
