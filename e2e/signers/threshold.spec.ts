// Two Gloams share a wallet. On the real node, the crate that pcli uses is a third member.
import { mkdirSync, readFileSync } from 'node:fs';
import { buildClients, startClient } from '../../tools/real-node/src/clients.ts';
import { land, view } from '../support/actions.ts';
import { click, decide, expect, nextPopup, test } from '../support/fixtures.ts';
import { broadcast, output, planPayment, stranger } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { goTo } from '../support/tools.ts';
import { begin, finish, giveFile, paste, saved, startPayment } from './support.ts';

const hasCrate = process.env.GLOAM_NODE === 'real';

/** Takes a coordinator's first message, or its second, and gives the answer. */
async function coSign({ home, context }, round, message) {
  await paste(home, `The coordinator's ${round} message`, message);
  if (round === 'first') {
    const popup = await nextPopup(context);
    await expect(popup.getByRole('main')).toContainText(/Another member planned this.*Pay [\d.]+ UM/);
    await checkScreen(popup, 'threshold-review', { popup: true });
    await decide(popup, 'Approve');
  }
  return saved(home, `${round} answer`);
}

/** Pays from the Send screen, with `answer` as the other signer. */
async function coordinate(wallet, answer) {
  const popup = await startPayment(wallet, '1.5');
  for (const round of ['first', 'second']) {
    await expect(popup.getByRole('status')).toContainText(
      round === 'first' ? 'any 1 of the other members' : /turn of member [\da-f]{8}/,
    );
    await checkScreen(popup, `threshold-${round}`, { popup: true });
    await paste(popup, "A member's answer", await answer(round, await saved(popup, `${round} message`)));
  }
  await expect(wallet.home.getByRole('dialog')).toContainText('Paid, and verified in block', { timeout: 120_000 });
  await click(wallet.home, 'Done');
}

test('members make a key, and pay with each in each role @signers', async ({
  wallet,
  dapp,
  install,
  connect,
  nodeUrl,
}, testInfo) => {
  test.setTimeout(hasCrate ? 1_500_000 : 400_000);
  mkdirSync(testInfo.outputDir, { recursive: true });
  const config = testInfo.outputPath('config.toml');
  if (hasCrate) await buildClients();
  const crate = hasCrate ? [startClient('threshold-member', 'dkg', '2', '3', config)] : [];
  const second = await install();
  const pages = [wallet.home, second.home];
  await goTo(wallet.home, '/settings/wallets/add');
  await wallet.home.getByRole('button', { name: 'Make a shared wallet' }).click();
  await begin(second.home, 'Make a shared wallet');
  for (const page of pages) {
    await expect(page.getByRole('main')).toContainText('gets the wallet’s viewing key');
    await page.getByLabel('Members', { exact: true }).fill(String(2 + crate.length));
    await click(page, 'Begin');
  }
  for (const round of ['first', 'second']) {
    const sent = await Promise.all([
      ...pages.map(page => saved(page, `${round} message`)),
      ...crate.map(member => member.next()),
    ]);
    await checkScreen(second.home, `threshold-making-${round}`);
    for (const [i, page] of pages.entries()) {
      for (const message of sent.toSpliced(i, 1)) await paste(page, `A member's ${round} message`, message);
    }
    for (const member of crate) sent.slice(0, 2).forEach(member.send);
  }
  const address = await second.home.getByLabel("The wallet's address").innerText();
  await expect(wallet.home.getByLabel("The wallet's address")).toHaveText(address);
  await checkScreen(second.home, 'threshold-compare');
  for (const page of pages) {
    await page.getByLabel('Every member has this address').check();
    await click(page, 'Continue');
  }
  await finish(second, nodeUrl);
  await land(wallet, dapp, { outputs: [output(address, 20_000_000)] });
  await click(wallet.home, 'Add the wallet');
  for (const page of pages)
    await expect(page.getByRole('region', { name: 'Account 0' })).toContainText('20 UM', { timeout: 120_000 });

  await second.home.getByRole('link', { name: 'Co-sign a transaction' }).click();
  await coordinate(wallet, (round, message) => coSign(second, round, message));
  await checkScreen(second.home, 'threshold-co-sign');
  if (!hasCrate) return;

  await test.step('the crate follows Gloam', async () => {
    await crate[0].next();
    const follower = startClient('threshold-member', 'follow', config);
    await coordinate(wallet, (_, message) => {
      follower.send(message);
      return follower.next();
    });
  });

  await test.step('Gloam follows the crate', async () => {
    const site = await connect(second);
    await goTo(second.home, '/');
    await expect(second.home.getByRole('region', { name: 'Account 0' })).toContainText(/16\.9\d* UM/);
    await goTo(second.home, '/co-sign');
    const plan = await planPayment(site, [output((await stranger()).address, 1_000_000)]);
    const coordinator = startClient('threshold-member', 'coordinate', config);
    coordinator.send(JSON.stringify({ plan }));
    for (const round of ['first', 'second']) coordinator.send(await coSign(second, round, await coordinator.next()));
    const { data } = JSON.parse(await coordinator.next());
    const built = await view(site, 'witnessAndBuild', { transactionPlan: plan, authorizationData: data });
    await broadcast(site, built.at(-1).complete.transaction);
  });

  await test.step("a third Gloam takes the crate's share from its config, and signs", async () => {
    const third = await install();
    await begin(third.home, 'Import a share');
    await giveFile(third.home, readFileSync(config, 'utf8'));
    await expect(third.home.getByRole('main')).toContainText(address);
    await click(third.home, 'Continue');
    await finish(third, nodeUrl);
    await goTo(third.home, '/co-sign');
    await coordinate(wallet, (round, message) => coSign(third, round, message));
  });
});
