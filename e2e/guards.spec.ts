// Who gets nothing. provider.spec.ts has a revoked site's ports, sandboxed pages, and what a frame finds at load.
import { Code } from '@connectrpc/connect';
import { pageNamesOf } from '@gloam/extension/contracts/page-events';
import { CHANNEL_PORT } from '@gloam/extension/contracts/site-ports';
import { deserialize } from '@gloam/wallet/channel';
import { EXTENSION_ORIGIN } from '@gloam/extension/contracts/origin';

import { CustodyService, ViewService } from '@penumbra-zone/protobuf';
import { contentScriptOf } from './support/content-script.ts';
import { callsTo, sendCommand } from './support/channel.ts';
import { click, decide, expect, nextPopup, test, unlock } from './support/fixtures.ts';
import { output, planPayment, stranger } from './support/payments.ts';
import { failureOf, openPopups } from './support/requests.ts';
import { openTestPage, startTestPage } from './support/test-page.ts';

const requestFor = method => ({ requestId: 'r', message: { '@type': `type.googleapis.com/${method.I.typeName}` } });
const EVERY_REQUEST = [ViewService, CustodyService].flatMap(({ methods }) => Object.values(methods).map(requestFor));

/** Runs in a content script. The code with which the service worker answers each request, on a port of its own. */
const codesFor = ({ name, requests }) =>
  Promise.all(
    requests.map(
      request =>
        new Promise(resolve => {
          const port = chrome.runtime.connect({ name });
          port.onMessage.addListener(reply => resolve(reply.error?.code ?? 'answered'));
          port.postMessage(request);
        }),
    ),
  );

/** Runs in a content script or a page. Whatever comes back on the port is kept in `heard`. */
function say({ name, messages }) {
  const port = chrome.runtime.connect({ name });
  port.onMessage.addListener(reply => (globalThis.heard ??= []).push(reply));
  messages.forEach(message => port.postMessage(message));
}

const { ASK_EVENT, MARKER } = pageNamesOf(EXTENSION_ORIGIN);

test('a page that is unapproved, denied, framed or speaking to a locked wallet gets nothing @faults @quick', async ({
  wallet: { context, home },
  dapp,
  site,
}) => {
  const otherSite = await startTestPage();
  const other = await openTestPage(context, otherSite.url);
  const inBridge = await contentScriptOf(other.page);
  const answers = async run => new Set(await run(codesFor, { name: CHANNEL_PORT, requests: EVERY_REQUEST }));

  await test.step('unapproved, even if it marks itself connected, and then denied', async () => {
    await other.page.evaluate(name => (window[Symbol.for(name)] = true), MARKER.description);
    expect(await answers(inBridge)).toEqual(new Set(['permission_denied']));
    const connecting = failureOf(other.connect());
    await decide(await nextPopup(context), 'Deny');
    expect(await connecting).toMatchObject({ cause: 'Denied' });
    expect(await answers(inBridge)).toEqual(new Set(['permission_denied']));
  });

  await test.step("a connected site's page in another's frame, and the reverse", async () => {
    for (const [{ page }, url] of [
      [other, site.url],
      [dapp, otherSite.url],
    ]) {
      const framed = page.waitForEvent('framenavigated', frame => frame.url().endsWith('/framed'));
      await page.evaluate(
        src => document.body.append(Object.assign(document.createElement('iframe'), { src })),
        `${url}/framed`,
      );
      const frame = await framed;
      await frame.waitForLoadState();
      const found = await frame.evaluate(type => {
        const ask = { data: { action: 'connect' }, ports: [new MessageChannel().port2], cancelable: true };
        const heard = !dispatchEvent(new MessageEvent(type, ask));
        let reachesTop = true;
        try {
          void top[Symbol.for('penumbra')];
        } catch {
          reachesTop = false;
        }
        return { hasProvider: window.atLoad.present, heard, reachesTop };
      }, ASK_EVENT);
      expect(found).toEqual({ hasProvider: false, heard: false, reachesTop: false });
    }
  });

  await test.step("the wallet's pages cannot be framed or fetched", async () => {
    for (const name of ['page.html', 'popup.html', 'offscreen.html']) {
      const url = `${EXTENSION_ORIGIN}/${name}`;
      const frameIt = src =>
        new Promise(resolve => {
          const frame = Object.assign(document.createElement('iframe'), { src });
          frame.onload = () => resolve(frame.contentDocument?.querySelector('script') ? 'loaded' : 'no document');
          document.body.append(frame);
        });
      expect(await dapp.page.evaluate(url => fetch(url).catch(({ name }) => name), url)).toBe('TypeError');
      await dapp.page.evaluate(frameIt, url);
      // Its own origin may fetch them, so here only the policy on frames stands in the way.
      expect(await home.evaluate(frameIt, url)).toBe('no document');
    }
    const contexts = await home.evaluate(() => chrome.runtime.getContexts({ contextTypes: ['TAB'] }));
    expect(contexts.map(({ frameId }) => frameId)).toEqual([0]);
  });

  await test.step('locked: open streams end, and no read is answered', async () => {
    const stream = await dapp.start('ViewService', 'statusStream');
    await stream.next();
    await click(home, 'Lock');
    await expect.poll(async () => (await failureOf(stream.next())).message).toMatch(/^\[unauthenticated\]/);
    // These two ask for the password.
    const reads = Object.values(ViewService.methods).filter(
      ({ name }) => !/^(AuthorizeAndBuild|TransactionPlanner)$/.test(name),
    );
    const requests = reads.map(requestFor);
    const codes = await (await contentScriptOf(dapp.page))(codesFor, { name: CHANNEL_PORT, requests });
    expect(new Set(codes)).toEqual(new Set(['unauthenticated']));
    // A stranger cannot tell that it is locked.
    expect(await answers(inBridge)).toEqual(new Set(['permission_denied']));
    expect(openPopups(context)).toEqual([]);

    const planning = planPayment(dapp, [output((await stranger()).address, 1)]);
    const popup = await nextPopup(context);
    await Promise.all([popup.waitForEvent('close'), unlock(popup).catch(() => undefined)]);
    expect(await planning).toHaveProperty('actions');
  });
  expect(openPopups(context)).toEqual([]);
  await otherSite.stop();
});

test('forged signals, decisions and commands are ignored, and a reload leaves nothing hanging @faults @quick', async ({
  wallet: { context, home },
  dapp,
}) => {
  const { address } = await stranger();
  const plan = await planPayment(dapp, [output(address, 1)]);
  const authorize = () => failureOf(dapp.call('CustodyService', 'authorize', { plan }, { timeoutMs: 0 }));
  const inBridge = await contentScriptOf(dapp.page);
  const approvalOf = popup =>
    callsTo(
      ['watchRequest', { id: popup.url().split('/').at(-1) }],
      ['answerPrompt', { decision: 'approve', serial: 1 }],
    );

  await test.step('from a content script, another page of the wallet, or a copy of the popup', async () => {
    const signing = authorize();
    const popup = await nextPopup(context);
    await expect(popup.getByRole('button', { name: 'Approve' })).toBeEnabled();
    await inBridge(say, approvalOf(popup));
    await home.evaluate(say, approvalOf(popup));
    // The copy sends the same signal from the same URL, is turned away, and closes itself.
    const copied = context.waitForEvent('page');
    await home.evaluate(url => chrome.windows.create({ url, type: 'popup' }), popup.url());
    const copy = await copied;
    await expect.poll(() => copy.isClosed()).toBe(true);

    await decide(popup, 'Deny');
    expect(await signing).toMatchObject({ code: Code.PermissionDenied });
    // Both of the page's calls ended with nothing, so it was sent no part of the request.
    expect((await home.evaluate('globalThis.heard')).map(deserialize).toSorted((a, b) => a.id - b.id)).toEqual([
      { id: 0 },
      { id: 1 },
    ]);
  });

  await test.step('a true approval, played again for the next request', async () => {
    const first = authorize();
    const approved = await nextPopup(context);
    const replay = approvalOf(approved);
    await decide(approved, 'Approve');
    expect((await first).succeededWith.data.effectHash).toBeDefined();

    const second = authorize();
    const popup = await nextPopup(context);
    await popup.evaluate(say, replay);
    await popup.evaluate(say, approvalOf(popup));
    await expect(popup.getByRole('button', { name: 'Approve' })).toBeEnabled();
    await decide(popup, 'Deny');
    expect(await second).toMatchObject({ code: Code.PermissionDenied });
  });

  await test.step("the wallet's own commands, ports and storage, from a content script", async () => {
    const payment = { title: 'Sweep', id: crypto.randomUUID(), orders: [{ kind: 'sweep', account: 0 }] };
    const walletId = { service: ViewService.typeName, method: 'WalletId', message: new Uint8Array(), header: [] };
    const calls = [['watchState'], ['callService', walletId], ['listSites'], ['send', payment], ['lock']];
    await inBridge(say, callsTo(...calls));
    // One of the wallet's own pages does get an answer to these.
    expect((await sendCommand(home, ...calls[1])).result).toBeInstanceOf(Uint8Array);
    for (const area of ['local', 'session']) {
      await expect(inBridge(area => chrome.storage[area].get(null), area)).rejects.toThrow('not allowed');
    }
    // This answer comes after any to the above, and shows that the wallet did not lock.
    expect(await dapp.call('ViewService', 'walletId')).toHaveProperty('walletId');
    expect(await inBridge(() => globalThis.heard)).toBeUndefined();
    expect(openPopups(context)).toEqual([]);
  });

  await test.step('a reload under a popup, with every kind of request waiting', async () => {
    const otherSite = await startTestPage();
    const shop = await openTestPage(context, otherSite.url);
    const signing = authorize();
    const popup = await nextPopup(context);
    await expect(popup.getByRole('button', { name: 'Approve' })).toBeVisible();
    const waiting = await dapp.start(
      'ViewService',
      'nullifierStatus',
      { nullifier: {}, awaitDetection: true },
      { timeoutMs: 0 },
    );
    await shop.page.evaluate(
      payment => {
        const { provider } = window;
        const requests = [provider.connect(), provider.requestAddress(), provider.requestPayment(payment)];
        window.causes = Promise.all(requests.map(request => request.catch(({ cause }) => cause)));
      },
      { address, asset: 'upenumbra', amount: '1' },
    );

    await Promise.all([popup.waitForEvent('close'), home.evaluate('void setTimeout(() => chrome.runtime.reload())')]);
    expect(await shop.page.evaluate('causes')).toEqual(['NotHandled', 'NotHandled', 'NotHandled']);
    expect(await signing).toMatchObject({ code: Code.Unavailable });
    expect(await failureOf(waiting.next())).toMatchObject({ code: Code.Unavailable });
    await otherSite.stop();
  });
});
