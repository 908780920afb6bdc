// Two browsers, of which one has no network. Each sees the other's screen through Chromium's fake camera.
import { mkdirSync, writeFileSync } from 'node:fs';
import { click, decide, expect, FUNDED_PHRASE, nextPopup, test } from '../support/fixtures.ts';
import { checkScreen } from '../support/screens.ts';
import { givePassword } from '../support/settings.ts';
import { goTo } from '../support/tools.ts';
import { begin, finish, giveFile, saved, startPayment } from './support.ts';

const SIDE = 720;
const cameraOn = file => [
  '--use-fake-ui-for-media-stream',
  '--use-fake-device-for-media-stream',
  `--use-file-for-fake-video-capture=${file}`,
];

/** Writes one frame of video, with the squares of the code that a page shows. */
async function film(page, name, file) {
  const code = page.getByRole('img', { name: `QR code of the ${name}` });
  const size = Number((await code.getAttribute('viewBox')).split(' ')[2]);
  const dark = new Set((await code.locator('path').getAttribute('d')).match(/(?<=M)\d+ \d+/g));
  const square = at => Math.floor((at * size) / SIDE);
  const light = Buffer.alloc(SIDE * SIDE).map((_, i) =>
    dark.has(`${square(i % SIDE)} ${square(Math.floor(i / SIDE))}`) ? 30 : 220,
  );
  const head = `YUV4MPEG2 W${SIDE} H${SIDE} F10:1 Ip A1:1 C420jpeg\nFRAME\n`;
  writeFileSync(file, Buffer.concat([Buffer.from(head), light, Buffer.alloc(light.length / 2, 128)]));
}

test('pairs with an offline Gloam, and pays by camera and by file @signers', async ({ install, nodeUrl }, testInfo) => {
  test.setTimeout(300_000);
  mkdirSync(testInfo.outputDir, { recursive: true });
  const video = testInfo.outputPath('camera.y4m');
  const cold = await install({ args: [...cameraOn(video), '--host-resolver-rules=MAP * ~NOTFOUND'], offline: true });
  const asked = [];
  cold.context.on('request', request => request.url().startsWith('http') && asked.push(request.url()));
  await begin(cold.home, 'Be the offline signer');
  await cold.home.getByLabel('Recovery phrase').fill(FUNDED_PHRASE);
  await click(cold.home, 'Continue');
  await finish(cold);
  await click(cold.home, 'Show the pairing code');
  await givePassword(cold.home, 'Show it');
  await film(cold.home, 'pairing code', video);
  await checkScreen(cold.home, 'offline-signer');

  const hot = await install({ args: cameraOn(video) });
  await begin(hot.home, 'Pair an offline signer');
  await click(hot.home, 'Scan');
  await expect(hot.home.getByText('Its first address is')).toBeVisible();
  await checkScreen(hot.home, 'offline-pair');
  await click(hot.home, 'Continue');
  await finish(hot, nodeUrl);

  const popup = await startPayment(hot, '2.5');
  await film(popup, 'request', video);
  await checkScreen(popup, 'offline-request', { popup: true });
  await click(cold.home, 'Scan');
  const review = await nextPopup(cold.context);
  await expect(review.getByRole('main')).toContainText(/With no node, Gloam cannot check.*Pay 2\.5 UM/);
  await checkScreen(review, 'offline-review', { popup: true });
  await decide(review, 'Approve');
  await film(cold.home, 'reply', video);
  const firstReply = await saved(cold.home, 'reply');
  await click(popup, 'Scan');
  await expect(hot.home.getByRole('dialog')).toContainText('Paid, and verified in block', { timeout: 120_000 });
  await click(hot.home, 'Done');

  await test.step('by file, from Home, once the window is closed', async () => {
    await (await startPayment(hot, '1')).close();
    await hot.home.keyboard.press('Escape');
    await goTo(hot.home, '/');
    await expect(hot.home.getByRole('region', { name: 'On the way' })).toContainText('Waiting to be signed');
    await checkScreen(hot.home, 'home-signing');
    await hot.home.getByRole('link', { name: 'Sign or cancel' }).click();
    await giveFile(hot.home, firstReply);
    await expect(hot.home.getByRole('alert')).toContainText('for another transaction');
    await click(cold.home, 'Sign another');
    await giveFile(cold.home, await saved(hot.home, 'request'));
    await decide(await nextPopup(cold.context), 'Approve');
    await giveFile(hot.home, await saved(cold.home, 'reply'));
    await expect(hot.home.getByText('It is signed.')).toBeVisible();
    await goTo(hot.home, '/history');
    await expect(hot.home.getByText('−1 UM').first()).toBeVisible({ timeout: 120_000 });
  });
  expect(asked).toEqual([]);
});
