// A bare dapp on loopback, through which a spec calls any method with the official client.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { join } from 'node:path';
import { EXTENSION_ORIGIN } from '@gloam/extension/contracts/origin';
import type { BrowserContext, Page } from '@playwright/test';
import { generate } from 'selfsigned';
import { build } from 'vite';

// The first script notes what a dapp that asks once, as it loads, would find.
const HTML = `<!doctype html>
<script>
  window.provider = window[Symbol.for('penumbra')]?.[navigator.userAgent.includes('Firefox') ? location.origin : '${EXTENSION_ORIGIN}'];
  window.atLoad = { present: Boolean(provider), connected: provider?.isConnected() };
  window.states = [];
  provider?.addEventListener('penumbrastate', event => states.push(event.detail.state));
</script>
<title>Test page</title>
<link rel="icon" href="data:," />
<script src="/script.js"></script>`;

let script: Promise<string> | undefined;
const bundle = async () => {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    build: {
      write: false,
      minify: false,
      lib: { entry: join(import.meta.dirname, 'test-page-script.ts'), formats: ['iife'], name: 'testPage' },
    },
  });
  return output[0].code;
};

/** Serves the page at every path, on a port of its own and so as a new site. `/sandboxed` has an opaque origin. */
export async function startTestPage({ https = false } = {}) {
  const code = await (script ??= bundle());
  const respond = ({ url }, response) => {
    const isScript = url === '/script.js';
    response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
    if (url === '/sandboxed') response.setHeader('content-security-policy', 'sandbox allow-scripts');
    response.end(isScript ? code : HTML);
  };
  const pems = https && (await generate([{ name: 'commonName', value: 'localhost' }], { algorithm: 'sha256' }));
  const server = pems ? createSecureServer({ key: pems.private, cert: pems.cert }, respond) : createServer(respond);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return {
    port,
    /** The site's origin. */
    url: `${https ? 'https' : 'http'}://127.0.0.1:${port}`,
    async stop() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}

/** Runs `action` in the page, and throws its failure with the `name`, `code` and `cause` that Playwright would drop. */
async function run(page: Page, action: string, ...args) {
  const { value, error } = await page.evaluate(
    `(async () => (${action})(...${JSON.stringify(args)}))().then(
      value => ({ value }),
      ({ name, message, code, cause }) => ({ error: { name, message, code, cause } }),
    )`,
  );
  if (error) throw Object.assign(new Error(), error);
  return value;
}

/**
 * Drives a loaded test page. Requests and responses are protobuf JSON; `options` are Connect's (`timeoutMs`, `headers`).
 *
 *     await dapp.call('ViewService', 'addressByIndex', { addressIndex: { account: 1 } }); // { address }
 *     await dapp.call('ViewService', 'balances'); // every response of the stream
 */
export const dappOn = (page: Page, wallet = EXTENSION_ORIGIN) => ({
  page,
  /** Resolves after the user has answered, so hold the promise while driving the popup. */
  connect: () => run(page, 'origin => penumbra.client.connect(origin)', wallet),
  disconnect: () => run(page, '() => penumbra.client.disconnect()'),
  state: () => page.evaluate('provider.state()'),
  /** Every state that a `penumbrastate` event has announced since the page loaded. */
  states: () => page.evaluate('states'),
  atLoad: () => page.evaluate('atLoad'),
  call: (service: string, method: string, request = {}, options = {}) =>
    run(page, 'penumbra.call', service, method, request, options),
  /** Starts a call and leaves it open. `next` gives undefined at the end. */
  async start(service: string, method: string, request = {}, options = {}) {
    const remember = '(...args) => (window.calls ??= []).push(penumbra.start(...args)) - 1';
    const id = await run(page, remember, service, method, request, options);
    return {
      next: () => run(page, `calls[${id}].next`),
      cancel: () => run(page, `calls[${id}].cancel`),
      header: () => page.evaluate(`calls[${id}].header`),
    };
  },
});

/** Opens the test page at `url` in a new tab, which accepts the self-signed certificate. */
export async function openTestPage(context: BrowserContext, url: string) {
  const page = await context.newPage();
  if (url.startsWith('https:')) {
    await (await context.newCDPSession(page)).send('Security.setIgnoreCertificateErrors', { ignore: true });
  }
  await page.goto(url);
  return dappOn(page);
}
