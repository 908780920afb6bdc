// The frame around the screens, and what they show of a real chain's history.
import { haveVectors, recordedWallets, startReplay } from '../../test-support/vectors.ts';
import { serviceWorkerOf } from '@gloam/testkit/browser';
import { expect, test } from '../support/fixtures.ts';
import { startNodeProxy } from '../support/node-proxy.ts';
import { checkScreen } from '../support/screens.ts';
import { goTo } from '../support/tools.ts';

test(
  'opens in the side panel, the toolbar and a tab, and works from the keyboard',
  { tag: '@ui' },
  async ({ wallet }) => {
    const { home, context } = wallet;
    const worker = await serviceWorkerOf(context);
    await home.setViewportSize({ width: 380, height: 600 });
    async function tabTo(target) {
      const isFocused = () => target.evaluate(element => element === document.activeElement);
      for (let presses = 0; presses < 40 && !(await isFocused()); presses++) await home.keyboard.press('Tab');
      await expect(target).toBeFocused();
      await home.keyboard.press('Enter');
    }
    await tabTo(home.getByRole('link', { name: 'More' }));
    await expect(home.getByRole('heading', { name: 'More' })).toBeFocused();
    await checkScreen(home, 'more');
    await tabTo(home.getByRole('button', { name: 'Open in the side panel' }));

    // Playwright has no handle on either, but a page of the extension can reach into both.
    const textOf = type =>
      home.evaluate(
        type =>
          chrome.extension
            .getViews(type && { type })
            .filter(view => view !== window)
            .map(view => view.document.body?.innerText)
            .join(),
        type,
      );
    await expect
      .poll(() => worker.evaluate(() => chrome.runtime.getContexts({ contextTypes: ['SIDE_PANEL'] })))
      .toHaveLength(1);
    await expect.poll(() => textOf()).toMatch(/Account 0\n[\d.,]+ UM/);
    await worker.evaluate(() => chrome.action.openPopup());
    await expect.poll(() => textOf('popup')).toMatch(/Account 0\n[\d.,]+ UM/);
    const size = () => home.evaluate(() => chrome.extension.getViews({ type: 'popup' }).map(view => view.innerWidth));
    await expect.poll(size).toEqual([380]);
  },
);

test('names a failed read, and recovers from it', { tag: '@ui' }, async ({ openWallet, nodeUrl }) => {
  const node = await startNodeProxy(nodeUrl);
  const { home } = await openWallet({ url: node.url });
  await node.stop();
  await goTo(home, '/governance');
  await expect(home.getByRole('button', { name: 'Try again' })).toBeVisible();
  await expect(home.getByRole('link', { name: 'Nodes' })).toBeVisible();
  await checkScreen(home, 'failed');
  await node.resume();
  await expect(home.getByText('No proposals yet').or(home.getByRole('listitem')).first()).toBeVisible();
  await node.stop();
});

test("shows the recorded trader's holdings and history", { tag: '@ui' }, async ({ openWallet }) => {
  test.skip(!haveVectors, 'The recorded chain is not here.');
  const replay = await startReplay();
  const trader = recordedWallets().find(({ name }) => name === 'trader');
  test.skip(!trader, 'The recorded wallets are others.');
  const { home } = await openWallet({ phrase: trader.seedPhrase, url: replay.url, synced: false });
  const waiting = home.getByRole('region', { name: 'On the way' });
  await expect(waiting).toContainText(/Unclaimed swap of.*UM unbonding/, { timeout: 120_000 });
  await expect(home.getByRole('region', { name: 'Account 0' })).toContainText(
    /Staked with.*1 position.*1 auction.*2 unknown assets/,
  );
  await checkScreen(home, 'home-recorded');
  await goTo(home, '/history');
  await expect(home.getByRole('button', { name: 'Export' })).toBeEnabled();
  await checkScreen(home, 'history');
  await expect(home.getByText('at genesis').first()).toBeHidden();
  await expect(async () => {
    await home.evaluate(() => window.scrollTo(0, document.body.scrollHeight));
    await expect(home.getByRole('listitem').last()).toContainText('at genesis', { timeout: 500 });
  }).toPass();
  replay.stop();
});
