/* global penumbra, provider, port -- set by the test page */
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Code } from '@connectrpc/connect';
import { CHANNEL_PORT } from '@gloam/extension/contracts/site-ports';
import { EXTENSION_ORIGIN } from '@gloam/extension/contracts/origin';
import { LIMITS } from '@gloam/transport';
import { EXTENSION_FOLDER } from '@gloam/testkit/browser';
import { contentScriptOf } from './support/content-script.ts';
import { click, decide, expect, nextPopup, test, unlock } from './support/fixtures.ts';
import { killServiceWorker, watchServiceWorker } from './support/service-worker.ts';
import { openSetting } from './support/settings.ts';
import { openTestPage, startTestPage } from './support/test-page.ts';

const CONNECTED = { present: true, connected: true };
const NOT_CONNECTED = { present: true, connected: false };

const popupsOf = context => context.pages().filter(page => page.url().includes('/popup.html'));
const allow = (context, dapp) =>
  Promise.all([dapp.connect(), nextPopup(context).then(popup => decide(popup, 'Allow'))]);
const addressOf = async dapp => (await dapp.call('ViewService', 'addressByIndex')).address;

/** The error that ends an endless stream. */
async function failureOf(stream) {
  try {
    while (await stream.next());
  } catch (error) {
    return error.message;
  }
}

async function openStatusStream(dapp) {
  const stream = await dapp.start('ViewService', 'statusStream');
  expect(await stream.next()).toHaveProperty('latestKnownBlockHeight');
  return stream;
}

/** Starts a call that waits for the user. */
async function askToSign(context, dapp, options = {}) {
  const balances = await dapp.call('ViewService', 'balances');
  const assetId = balances[0].balanceView.knownAssetId.metadata.penumbraAssetId;
  const outputs = [{ address: await addressOf(dapp), value: { assetId, amount: { lo: '1' } } }];
  const { plan } = await dapp.call('ViewService', 'transactionPlanner', { outputs, autoFee: { feeTier: 'TIER_LOW' } });
  return dapp.start('CustodyService', 'authorize', { plan }, options);
}

test('the built page script is under 4,775 bytes', async () => {
  const manifest = JSON.parse(await readFile(join(EXTENSION_FOLDER, 'manifest.json'), 'utf8'));
  const [script, ...others] = manifest.content_scripts.filter(({ world }) => world === 'MAIN').flatMap(({ js }) => js);
  expect(others).toEqual([]);
  // A loader would be small too, so make sure that this is the provider itself.
  expect(await readFile(join(EXTENSION_FOLDER, script), 'utf8')).toContain('penumbrastate');
  expect((await stat(join(EXTENSION_FOLDER, script))).size).toBeLessThan(4775);
});

test("a frozen provider precedes a top frame's first script, and wakes nothing until it is called", async ({
  install,
  site,
}) => {
  const { context, home } = await install();
  const secure = await startTestPage({ https: true });
  const worker = await watchServiceWorker(context);
  await home.close();
  await worker.kill();

  let dapp;
  for (const url of [secure.url, `http://localhost:${site.port}`, site.url]) {
    dapp = await openTestPage(context, url);
    expect(await dapp.atLoad(), url).toEqual(NOT_CONNECTED);
    const seen = await dapp.page.evaluate(async origin => {
      const providers = window[Symbol.for('penumbra')];
      const { name, icons } = await penumbra.library.PenumbraClient.getProviderManifest(origin);
      return {
        origins: Object.keys(providers),
        members: Object.keys(provider).sort().join(' '),
        frozen: Object.isFrozen(provider),
        replaceable: Reflect.set(providers, origin, {}) || Reflect.deleteProperty(providers, origin),
        state: provider.state(),
        manifest: [provider.manifest, name, icons[128].type],
      };
    }, EXTENSION_ORIGIN);
    expect(seen).toEqual({
      origins: [EXTENSION_ORIGIN],
      members:
        'addEventListener connect disconnect isConnected manifest removeEventListener requestAddress requestPayment state',
      frozen: true,
      replaceable: false,
      state: 'Disconnected',
      manifest: [`${EXTENSION_ORIGIN}/manifest.json`, 'Gloam', 'image/png'],
    });
    await expect(dapp.call('ViewService', 'status')).rejects.toMatchObject({
      name: 'PenumbraProviderNotAvailableError',
    });
  }
  await secure.stop();

  await dapp.page.setContent(`<iframe src="${site.url}/framed"></iframe>`);
  expect(await dapp.page.frames()[1].evaluate('atLoad.present')).toBe(false);
  expect(worker.starts()).toBe(0);

  await dapp.page.reload();
  await dapp.page.evaluate('provider.disconnect()');
  await expect.poll(worker.starts).toBe(1);
});

test('the provider sits beside another wallet, whichever loads first', async ({ install, site }) => {
  const { context } = await install();
  const OTHER = 'chrome-extension://other';
  const origins = `Object.keys(penumbra.library.PenumbraClient.getProviders())`;
  const defines = `{
    const key = Symbol.for('penumbra');
    if (!window[key]) Object.defineProperty(window, key, { value: {} });
    Object.defineProperty(window[key], '${OTHER}', { value: {}, enumerable: true });
  }`;
  const assigns = `
    'use strict';
    window[Symbol.for('penumbra')] = { ...window[Symbol.for('penumbra')], '${OTHER}': {} };
  `;
  for (const otherWallet of [defines, assigns]) {
    const { page } = await openTestPage(context, site.url);
    await page.addScriptTag({ content: otherWallet });
    expect(await page.evaluate(origins)).toEqual([EXTENSION_ORIGIN, OTHER]);
    await page.addInitScript(otherWallet);
    await page.reload();
    expect(await page.evaluate(origins)).toEqual([OTHER, EXTENSION_ORIGIN]);
  }
});

test('a refusal is Denied, the same client may ask again, and a blocked site stays blocked', async ({
  wallet,
  site,
}) => {
  const { context } = wallet;
  const dapp = await openTestPage(context, site.url);
  const denied = () => expect(dapp.connect()).rejects.toMatchObject({ cause: 'Denied' });
  const answer = async act => {
    const popup = await nextPopup(context);
    expect(await dapp.state()).toBe('Pending');
    await act(popup);
  };

  await Promise.all([denied(), answer(popup => decide(popup, 'Deny'))]);
  await Promise.all([
    denied(),
    answer(popup =>
      popup
        .getByRole('button', { name: 'Deny' })
        .waitFor()
        .then(() => popup.close()),
    ),
  ]);
  await expect(dapp.call('ViewService', 'status')).rejects.toMatchObject({ name: 'PenumbraProviderNotConnectedError' });
  await allow(context, dapp);
  expect(await dapp.states()).toEqual(['Pending', 'Disconnected', 'Pending', 'Disconnected', 'Pending', 'Connected']);

  await dapp.disconnect();
  await Promise.all([denied(), answer(popup => decide(popup, 'Never ask again'))]);
  await dapp.disconnect();
  await denied();
  expect(popupsOf(context)).toEqual([]);
});

test('an approved site loads connected while the service worker sleeps, and no other origin does', async ({
  wallet,
  site,
}) => {
  const { context, home } = wallet;
  // Only made-up hosts can be on the default port. The loopback server answers for them.
  await context.route(/^https:/, async route => {
    const response = await context.request.get(site.url + new URL(route.request().url()).pathname);
    await route.fulfill({ response });
  });
  const dapps = [await openTestPage(context, site.url), await openTestPage(context, 'https://dapp.test')];
  for (const dapp of dapps) await allow(context, dapp);
  const worker = await watchServiceWorker(context);
  await home.close();

  for (const dapp of dapps) {
    await worker.kill();
    const starts = worker.starts();
    await dapp.page.reload();
    expect(await dapp.atLoad()).toEqual(CONNECTED);
    expect(worker.starts()).toBe(starts);
    await dapp.connect();
    expect(await addressOf(dapp)).toHaveProperty('inner');
    // It was never Pending, which a dapp would have read as not connected.
    expect(await dapp.states()).toEqual([]);
  }
  expect(popupsOf(context)).toEqual([]);

  const [dapp] = dapps;
  for (const url of [
    'https://dapp.test:8443',
    'https://sub.dapp.test',
    `https://127.0.0.1:${site.port}`,
    `http://localhost:${site.port}`,
    `${site.url}/sandboxed`,
  ]) {
    await dapp.page.goto(url);
    expect(await dapp.atLoad(), url).toEqual(NOT_CONNECTED);
  }
  expect(await dapp.page.evaluate('provider.connect().catch(error => error.cause)')).toBe('NotHandled');
});

test('the channel carries calls, streams, headers, coded errors and cancellation over https @quick', async ({
  wallet,
}) => {
  const { context } = wallet;
  const secure = await startTestPage({ https: true });
  const dapp = await openTestPage(context, secure.url);
  await secure.stop();
  await allow(context, dapp);

  const address = await addressOf(dapp);
  expect(await dapp.call('ViewService', 'indexByAddress', { address })).toHaveProperty('addressIndex');
  const stream = await openStatusStream(dapp);
  expect(await stream.next()).toHaveProperty('fullSyncHeight');
  expect(await stream.header()).toHaveProperty('content-type');
  await stream.cancel();
  expect(await failureOf(stream)).toMatch(/abort/i);

  const codeOf = call => call.then(() => 'no error').catch(error => error.code);
  // The services read this header as Connect's own, so their complaint shows that it arrived.
  const headers = { 'connect-timeout-ms': 'soon' };
  await expect(dapp.call('ViewService', 'status', {}, { headers })).rejects.toThrow(
    'invalid connect timeout value: soon',
  );
  expect(await codeOf(dapp.call('IbcChannelMsgService', 'channelCloseInit'))).toBe(Code.Unimplemented);
  expect(await codeOf(dapp.call('ViewService', 'broadcastTransaction'))).toBe(Code.InvalidArgument);
  const oversized = { address: { altBech32m: 'x'.repeat(LIMITS.requestSize) } };
  expect(await codeOf(dapp.call('ViewService', 'indexByAddress', oversized))).toBe(Code.ResourceExhausted);

  const cancelled = await askToSign(context, dapp);
  await Promise.all([(await nextPopup(context)).waitForEvent('close'), cancelled.cancel()]);
  expect(await codeOf(cancelled.next())).toBe(Code.Canceled);

  // The official client sends no abort when it times out, and the popup must close all the same.
  const abandoned = await askToSign(context, dapp, { timeoutMs: 10_000 });
  await (await nextPopup(context)).waitForEvent('close');
  expect(await codeOf(abandoned.next())).toBe(Code.DeadlineExceeded);
});

test('when the service worker dies, open calls end, none is repeated, and the port still works', async ({
  wallet,
  dapp,
}) => {
  const { context } = wallet;
  const address = await addressOf(dapp);
  const stream = await openStatusStream(dapp);
  const signing = await askToSign(context, dapp);
  const popup = await nextPopup(context);
  await popup.getByRole('button', { name: 'Deny' }).waitFor();

  await Promise.all([popup.waitForEvent('close'), killServiceWorker(context)]);
  await expect(signing.next()).rejects.toMatchObject({ code: Code.Unavailable });
  expect(await failureOf(stream)).toMatch(/^\[unavailable\]/);

  expect(await addressOf(dapp)).toEqual(address);
  await openStatusStream(dapp);
  expect(await dapp.states()).toEqual(['Pending', 'Connected']);
  expect(popupsOf(context)).toEqual([]);
});

test("disconnecting ends the streams of the site's other tabs, and its ports get nothing more", async ({
  wallet,
  site,
  dapp,
}) => {
  const other = await openTestPage(wallet.context, site.url);
  await other.connect();
  const stream = await openStatusStream(other);
  await other.page.evaluate('penumbra.client.port.then(port => void (window.port = port))');

  await dapp.disconnect();
  await dapp.page.reload();
  expect(await dapp.atLoad()).toEqual(NOT_CONNECTED);
  expect(await failureOf(stream)).toMatch(/^\[permission_denied\]/);
  await expect.poll(other.states).toEqual(['Disconnected']);

  const request = { requestId: 'late', message: { '@type': 'type.googleapis.com/penumbra.view.v1.StatusRequest' } };
  const reply = await other.page.evaluate(
    request =>
      new Promise(resolve => {
        port.addEventListener('message', ({ data }) => data.requestId === request.requestId && resolve(data));
        port.postMessage(request);
      }),
    request,
  );
  expect(reply.error.code).toBe('permission_denied');

  // The refusal does not rest on the bridge: the service worker gives the same answer to the content script's world.
  const inBridge = await contentScriptOf(other.page);
  const ask = ({ name, request }) =>
    new Promise(resolve => {
      const port = chrome.runtime.connect({ name });
      port.onMessage.addListener(resolve);
      port.postMessage(request);
    });
  expect((await inBridge(ask, { name: CHANNEL_PORT, request })).error.code).toBe('permission_denied');
});

test('a locked wallet answers no site, and revoking in settings reaches an idle page', async ({
  wallet,
  site,
  dapp,
}) => {
  const { context, home } = wallet;
  await click(home, 'Lock');
  await home.getByLabel('Password').waitFor();
  await expect(addressOf(dapp)).rejects.toMatchObject({ code: Code.Unauthenticated });
  const other = await openTestPage(context, site.url);
  const loads = async () => {
    await other.page.reload();
    return other.atLoad();
  };
  await expect.poll(loads).toEqual(NOT_CONNECTED);
  await unlock(home);
  await expect.poll(loads).toEqual(CONNECTED);
  expect(await addressOf(dapp)).toHaveProperty('inner');

  await killServiceWorker(context);
  await openSetting(home, 'Sites');
  await click(home, 'Disconnect');
  await expect.poll(dapp.states).toEqual(['Pending', 'Connected', 'Disconnected']);
  await expect.poll(other.states).toEqual(['Disconnected']);
});

test('a page back from the back/forward cache keeps its port, and learns of a revocation', async ({
  openWallet,
  connect,
  site,
}) => {
  const wallet = await openWallet({ ignoreDefaultArgs: ['--disable-back-forward-cache'] });
  const dapp = await connect(wallet);
  const { page } = dapp;
  await page.evaluate(`window.restored = 0; addEventListener('pageshow', event => (restored += event.persisted))`);
  // Playwright's own navigation waits for a load event, which a restored page does not fire.
  const leaveAndReturn = async (count, meanwhile) => {
    await page.evaluate(`location.href = 'http://localhost:${site.port}/elsewhere'`);
    await page.waitForURL('**/elsewhere');
    await meanwhile?.();
    // The page that it leaves may be gone before it has answered.
    await page.evaluate('void setTimeout(() => history.back())');
    await expect.poll(() => page.evaluate('window.restored').catch(() => 0)).toBe(count);
  };

  const stream = await openStatusStream(dapp);
  await leaveAndReturn(1);
  expect(await failureOf(stream)).toMatch(/^\[unavailable\]/);
  expect(await addressOf(dapp)).toHaveProperty('inner');
  expect(await dapp.state()).toBe('Connected');

  await leaveAndReturn(2, async () =>
    (await openTestPage(wallet.context, site.url)).page.evaluate('provider.disconnect()'),
  );
  await expect.poll(dapp.state).toBe('Disconnected');
});

test('a page that outlives the extension gets errors instead of waiting', async ({ wallet, dapp }) => {
  const stream = await openStatusStream(dapp);
  // Once the official client hears that it is disconnected, it makes no new client of a service.
  await dapp.page.evaluate('void (window.view = penumbra.client.service(penumbra.protobuf.ViewService))');
  await wallet.home.evaluate('void setTimeout(() => chrome.runtime.reload())');
  expect(await failureOf(stream)).toMatch(/^\[unavailable\]/);
  await expect
    .poll(() => dapp.page.evaluate('view.addressByIndex({}).catch(error => error.message)'))
    .toContain('Reload this page');
  expect(await dapp.state()).toBe('Disconnected');
  expect(await dapp.page.evaluate('provider.connect().catch(error => error.cause)')).toBe('NotHandled');
});
