// Runs the examples of docs/dapps.md, under the fixture that dapp makers get.
/* global examples -- set by MAIN */
import { startDemo } from '@gloam/demo/server';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeExamples } from '../scripts/examples.ts';
import { expect, test } from '@gloam/testkit/fixture';

const MAIN = `
import { PenumbraClient } from '@gloam/client';
import { PenumbraContextProvider } from '@gloam/client/react';
import { createRoot } from 'react-dom/client';
import App from './src/App.tsx';
import { Chain } from './src/Chain.tsx';

window.examples = Object.assign({}, ...Object.values(import.meta.glob('./src/*.ts', { eager: true })));
const [provider] = Object.values(PenumbraClient.getProviders());
createRoot(document.getElementById('root')).render(
  <>
    <App />
    <PenumbraContextProvider penumbra={provider} children={<Chain />} />
  </>,
);`;

test('the examples for dapp makers work as written @kit @devnet', async ({ page, wallet, devnet }, testInfo) => {
  const root = testInfo.outputPath('dapp');
  const files = ['App.tsx', 'Chain.tsx', 'client.ts', 'follow.ts', 'getters.ts', 'shop.ts'].map(name => `src/${name}`);
  expect(writeExamples(root).sort()).toEqual(['pay.spec.ts', 'playwright.config.ts', ...files]);
  const tsconfig = { extends: join(import.meta.dirname, '../tsconfig.json'), include: ['.'] };
  writeFileSync(join(root, 'tsconfig.json'), JSON.stringify(tsconfig));
  writeFileSync(join(root, 'main.tsx'), MAIN);
  writeFileSync(join(root, 'index.html'), '<div id="root"></div><script type="module" src="./main.tsx"></script>');
  const site = await startDemo({ root });
  const payee = devnet.accounts[1].address;
  try {
    await page.goto(site.url);

    await test.step('requests without a connection', async () => {
      const refused = page.evaluate(to => examples.charge(to, 'Order 1').catch(error => error.cause), payee);
      expect(await Promise.all([refused, wallet.deny()])).toContain('Denied');
      const [address] = await Promise.all([page.evaluate(() => examples.refundAddress()), wallet.allow()]);
      expect(address).toMatch(/^penumbra1/);
      expect(address).not.toBe(wallet.address);
    });

    await test.step('the React app connects and pays', async () => {
      await page.getByRole('button', { name: 'Connect Gloam' }).click();
      await wallet.allow();
      await expect(page.getByText('Balance: 1000000000 upenumbra')).toBeVisible();
      await expect(page.getByText(`${devnet.chainId} at block`)).toBeVisible();
      await page.getByPlaceholder('penumbra1…').fill(payee);
      await page.getByRole('button', { name: 'Pay 1 UM' }).click();
      await wallet.approve();
      await expect(page.getByRole('status')).toHaveText('confirmed', { timeout: 120_000 });
      await expect(page.getByText(/Balance: 998\d{6} upenumbra/)).toBeVisible();
    });

    await test.step('the plain client reads balances, and hears of a payment that it did not send', async () => {
      const { denoms, before, height } = await Promise.all([
        page.evaluate(async to => {
          const view = await examples.connect();
          const denoms = (await Array.fromAsync(view.balances({}))).map(examples.getDenom);
          const before = (await view.status({})).fullSyncHeight;
          const [height] = await Promise.all([
            examples.heightOfMemo(view, 'Order 2', 0n),
            examples.charge(to, 'Order 2'),
          ]);
          return { denoms, before, height };
        }, payee),
        wallet.approve(),
      ]).then(([result]) => result);
      expect(denoms.sort()).toEqual(['ugm', 'ugn', 'upenumbra', 'wtest_usd']);
      expect(height).toBeGreaterThan(before);
    });
  } finally {
    await site.stop();
  }
});
