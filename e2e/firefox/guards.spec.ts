/* global provider -- set by the test page */
import { Code } from '@connectrpc/connect';
import { EXTENSION_FOLDER } from '@gloam/testkit/browser';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startNodeGateway } from '../../test-support/node-gateway.ts';
import { callsTo } from '../support/channel.ts';
import { expect, test } from './fixtures.ts';
import { click, decide, untilShown } from './screens.ts';

const STATUS = { '@type': 'type.googleapis.com/penumbra.view.v1.StatusRequest' };

/** In a page: what comes back when it opens the bridge's tunnel by itself, and asks for the status. */
const tunnel = message =>
  new Promise(resolve => {
    const { port1, port2 } = new MessageChannel();
    const isHeard = !dispatchEvent(new MessageEvent('gloam/tunnel', { ports: [port2], cancelable: true }));
    port1.onmessage = ({ data }) => resolve(data);
    port1.postMessage({ requestId: '1', message });
    if (!isHeard) resolve('no bridge');
  });

/** In a page: uses all of the provider, also wrongly, and gives every text that the page can get hold of meanwhile. */
async function everythingSeen() {
  const seen = [];
  const note = value => seen.push(String(value), JSON.stringify(value), value?.stack, value?.fileName, value?.origin);
  for (const type of ['error', 'unhandledrejection', 'message', 'securitypolicyviolation']) {
    addEventListener(type, event => [event.error, event.filename, event.reason, event.sourceFile, event].forEach(note));
  }
  // What the page hands over runs with the wallet's scripts on the stack.
  const trap = () => note(new Error());
  const trapped = { get address() { trap();
return 'x'; }, toJSON: () => {
trap();
return {};
} }; // prettier-ignore
  provider.addEventListener('penumbrastate', event => {
    trap();
    return note(event.detail);
  });
  for (const type of ['ask', 'ended', 'resumed', 'tunnel'])
    addEventListener(`gloam/${type}`, event => {
      trap();
      return note(event);
    });
  for (const data of [
    { action: 'payment', payment: trapped },
    { action: 'disconnect' },
    { action: 1n },
    trapped,
    null,
  ]) {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = event => [event, event.data].forEach(note);
    dispatchEvent(new MessageEvent('gloam/ask', { data, ports: [port2] }));
  }
  await provider.requestPayment(trapped).catch(note);
  await provider.connect().catch(note);
  const manifest = await (await fetch(provider.manifest)).json();
  [provider.manifest, manifest, Object.keys(window[Symbol.for('penumbra')]), ...Object.values(provider)].forEach(note);
  [document.documentElement.outerHTML, performance.getEntries(), Reflect.ownKeys(window).map(String)].forEach(note);
  return seen.join('\n');
}

test('neither a page nor the node ever learns the origin that identifies this Firefox', async ({
  openWallet,
  openSite,
  nodeUrl,
}) => {
  const gateway = await startNodeGateway(nodeUrl);
  try {
    const wallet = await openWallet({ url: gateway.url });
    const origin = await wallet.home.evaluate(() => location.origin);
    const site = await openSite(wallet);
    const [seen] = await Promise.all([
      site.page.evaluate(everythingSeen),
      wallet.nextPopup().then(popup => decide(popup, 'Deny')),
    ]);
    expect(seen).toContain('The user did not allow');
    expect(seen).toContain('"name":"Gloam"');
    for (const text of [seen, gateway.headers()])
      expect(text).not.toMatch(new RegExp(`moz-extension|${new URL(origin).host}`));
    // Even a page that guessed it could not confirm the guess.
    expect(
      await site.page.evaluate(
        url =>
          fetch(url).then(
            () => 'read',
            () => 'refused',
          ),
        `${origin}/manifest.json`,
      ),
    ).toBe('refused');
  } finally {
    gateway.stop();
  }
});

test('a page that is unapproved, denied, framed, locked out or disconnected gets nothing', async ({
  openWallet,
  openSite,
}) => {
  const wallet = await openWallet();
  const site = await openSite(wallet);
  const refused = { error: expect.objectContaining({ code: 'permission_denied' }) };
  expect(await site.atLoad()).toEqual({ present: true, connected: false });
  expect(await site.page.evaluate(tunnel, STATUS)).toEqual(refused);
  await expect(site.answer('Deny')).rejects.toMatchObject({ cause: 'Denied' });
  expect(await site.page.evaluate(tunnel, STATUS)).toEqual(refused);

  await site.answer('Allow');
  expect(await site.page.evaluate(tunnel, STATUS)).toHaveProperty('message.fullSyncHeight');
  await site.page.reload();
  expect(await site.atLoad()).toEqual({ present: true, connected: true });
  await site.connect();
  expect(await site.call('ViewService', 'balances')).not.toEqual([]);

  // Another port of the same host is another site.
  const other = await openSite(wallet);
  expect(await other.atLoad()).toEqual({ present: true, connected: false });
  const framed = await other.page.evaluate(async src => {
    const frame = document.body.appendChild(Object.assign(document.createElement('iframe'), { src }));
    await new Promise(resolve => (frame.onload = resolve));
    return frames.length;
  }, site.url);
  expect(framed).toBe(1);
  expect(await other.page.frames()[1].evaluate(tunnel, STATUS)).toBe('no bridge');
  await other.page.goto(`${site.url}/sandboxed`);
  expect(
    await other.page.evaluate(() => provider.connect().catch(error => [provider.isConnected(), error.cause])),
  ).toEqual([false, 'NotHandled']);

  const stream = await site.start('ViewService', 'statusStream');
  await stream.next();
  await wallet.home.bringToFront();
  await click(wallet.home, 'Lock');
  await untilShown(wallet.home, 'Password');
  await expect(site.call('ViewService', 'balances')).rejects.toMatchObject({ code: Code.Unauthenticated });
  await expect(async () => expect(stream.next()).rejects.toThrow('locked')).toPass();

  await site.page.evaluate(() => provider.disconnect());
  expect(await site.page.evaluate(tunnel, STATUS)).toEqual(refused);
});

/** As a content script: what it can read of the extension's stores, and what the background tells it. */
async function probe({ name, messages }) {
  const read = area =>
    Promise.resolve()
      .then(() => chrome.storage[area].get(null))
      .catch(() => ({}));
  const replies = [];
  const port = chrome.runtime.connect({ name });
  port.onMessage.addListener(reply => replies.push(reply));
  messages.forEach(message => port.postMessage(message));
  await chrome.storage.local.set({ vault: 'overwritten', sites: {} });
  await new Promise(resolve => setTimeout(resolve, 1000));
  await chrome.storage.local.remove(['vault', 'sites']);
  const stores = { local: await read('local'), session: await read('session'), databases: await indexedDB.databases() };
  document.title = JSON.stringify({ ...stores, replies });
}

test('a content script can neither read nor change the vault or the grants', async ({
  openWallet,
  openSite,
}, testInfo) => {
  // A build whose bridge has been taken over.
  const folder = testInfo.outputPath('broken');
  cpSync(`${EXTENSION_FOLDER}-firefox`, folder, { recursive: true });
  const bridge = join(folder, 'src/content/bridge.iife.js');
  const calls = JSON.stringify(callsTo(['listSites'], ['watchState']));
  writeFileSync(bridge, `${readFileSync(bridge)};addEventListener('probe', () => (${probe})(${calls}));`);
  const wallet = await openWallet({ folder });
  const site = await openSite(wallet);
  await site.answer('Allow');

  await site.page.evaluate(() => dispatchEvent(new Event('probe')));
  await expect
    .poll(() => site.page.title())
    .toBe(JSON.stringify({ local: {}, session: {}, databases: [], replies: [] }));
  expect(await site.call('ViewService', 'balances')).not.toEqual([]);
  rmSync(folder, { recursive: true });
});

test('a page that outlives the extension gets errors instead of waiting', async ({ openWallet, openSite }) => {
  const wallet = await openWallet();
  const site = await openSite(wallet);
  await site.answer('Allow');
  const waiting = await site.start('ViewService', 'noteByCommitment', {
    noteCommitment: { inner: Buffer.alloc(32).toString('base64') },
    awaitDetection: true,
  });
  await wallet.uninstall();
  await expect(waiting.next()).rejects.toMatchObject({ code: Code.Unavailable });
  await expect.poll(site.state).toBe('Disconnected');
});
