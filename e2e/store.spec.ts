import { EXTENSION_ORIGIN } from '@gloam/extension/contracts/origin';
import { EXTENSION_FOLDER } from '@gloam/testkit/browser';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { filesIn, forChromeStore } from '../scripts/zip.ts';
import { expect, test } from './support/fixtures.ts';
import { startDemo } from '@gloam/demo/server';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { connectDemo, requestPayment } from '@gloam/testkit/main-job';
import { decide } from '@gloam/testkit/wallet-driver';

test("the store's build works under whatever id Chrome gives it @devnet", async ({ openWallet }, testInfo) => {
  const folder = testInfo.outputPath('store');
  const files = forChromeStore(filesIn(EXTENSION_FOLDER));
  expect(JSON.parse(files['manifest.json'])).not.toHaveProperty('key');
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  const demo = await startDemo({ root: join(import.meta.dirname, 'support/published-dapp') });
  try {
    const { context, home } = await openWallet({ extensions: [folder] });
    const origin = await home.evaluate(() => location.origin);
    expect(origin).not.toBe(EXTENSION_ORIGIN);

    const page = await connectDemo(context, demo.url);
    await decide(await requestPayment(context, page, TEST_ACCOUNTS[1].address), 'Approve');
    await expect(page.getByRole('status', { name: 'Payment' })).toContainText('Confirmed');
    await page.reload();
    const providers = () =>
      Object.entries(window[Symbol.for('penumbra')]).map(([key, each]) => [key, each.isConnected()]);
    expect(await page.evaluate(providers)).toEqual([[origin, true]]);
  } finally {
    await demo.stop();
    rmSync(folder, { recursive: true });
  }
});
