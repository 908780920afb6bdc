import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Code, createClient, createRouterTransport } from '@connectrpc/connect';
import { createGrpcTransport } from '@connectrpc/connect-node';
import { waitForPayment } from '@gloam/client';
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { formatAddress } from '@gloam/protocol';
import { all, failureOf } from '@gloam/services/test-support/services';
import { AppService, CustodyService, ViewService } from '@penumbra-zone/protobuf';
import { expect, onTestFinished, test, vi } from 'vitest';
import { shopExample } from '../../../scripts/examples.ts';
import { findFreePort } from '../../../tools/real-node/src/free-port.ts';
import { startDaemon } from './daemon.ts';
import { faucet, newFolder, PATIENT, untilHealthy, viewAt } from './test-support/on-devnet.ts';

const [FUNDED, OTHER] = TEST_ACCOUNTS;

async function onDevnet(options = {}) {
  const devnet = await startDevnet({ blockTimeMs: 200 });
  const settings = {
    folder: newFolder(),
    viewingKey: await fullViewingKeyOf(FUNDED.phrase),
    nodes: [devnet.url],
    host: '127.0.0.1',
    port: 0,
    log: () => {},
    ...options,
  };
  let daemon = await startDaemon(settings);
  onTestFinished(() => daemon.stop().then(devnet.stop));
  const { url } = daemon;
  await untilHealthy(url, options.token && { authorization: `Bearer ${options.token}` });
  const view = viewAt(url);
  return {
    devnet,
    url,
    view,
    stop: () => daemon.stop(),
    start: async () => void (daemon = await startDaemon({ ...settings, port: Number(new URL(url).port) })),
    order: async amount => ({
      address: formatAddress((await view.ephemeralAddress({})).address),
      asset: 'upenumbra',
      amount,
    }),
  };
}

/** As curl would call it. */
const post = (url, headers = {}) =>
  new Promise((resolve, reject) => {
    const options = { method: 'POST', headers: { 'content-type': 'application/json', ...headers } };
    request(`${url}/penumbra.view.v1.ViewService/Status`, options, async reply =>
      resolve({
        status: reply.statusCode,
        ...JSON.parse(await text(reply)),
        cors: reply.headers['access-control-allow-origin'],
      }),
    )
      .on('error', reject)
      .end('{}');
  });

const overGrpc = (service, baseUrl) => createClient(service, createGrpcTransport({ baseUrl, httpVersion: '2' }));

test('it does not lock when it is left alone, or when the machine has slept', async () => {
  const { view } = await onDevnet();
  const { address } = await view.addressByIndex({});
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 86_400_000);
  onTestFinished(() => clock.mockRestore());
  expect((await view.addressByIndex({})).address).toEqual(address);
});

test("it serves the wallet and the node's queries over gRPC and Connect, to no web page, and cannot sign", async () => {
  const { url, devnet } = await onDevnet();
  const view = overGrpc(ViewService, url);
  expect(await post(url)).toMatchObject({ status: 200, fullSyncHeight: expect.any(String), cors: undefined });
  expect((await all(view.balances({}))).length).toBeGreaterThan(1);
  expect((await overGrpc(AppService, url).appParameters({})).appParameters.chainId).toBe(devnet.chainId);

  for (const headers of [
    { origin: 'https://site.example' },
    { origin: url },
    { 'sec-fetch-site': 'none' },
    { host: 'site.example' },
    { host: '127.0.0.1.site.example:8081' },
  ]) {
    expect(await post(url, headers)).toMatchObject({ status: 403, code: 'permission_denied', cors: undefined });
  }
  expect(await failureOf(view.status({}, { headers: { origin: 'null' } }))).toBe('PermissionDenied');
  expect((await post(url, { host: 'localhost:8081' })).status).toBe(200);

  const value = { amount: { lo: 5n }, assetId: { altBaseDenom: 'upenumbra' } };
  const { plan } = await view.transactionPlanner({ outputs: [{ address: { altBech32m: OTHER.address }, value }] });
  await expect(all(view.authorizeAndBuild({ transactionPlan: plan }))).rejects.toThrow('view-only');
  expect(await failureOf(overGrpc(CustodyService, url).exportFullViewingKey({}))).toBe('Unimplemented');
});

test('with a token, every request needs it', async () => {
  const token = 'sixteen-letters!';
  const { url } = await onDevnet({ token });
  for (const headers of [{}, { authorization: `Bearer ${token}x` }, { authorization: token }]) {
    expect(await post(url, headers)).toMatchObject({ status: 401, code: 'unauthenticated' });
  }
  expect((await fetch(`${url}/health`)).status).toBe(401);
  expect(await failureOf(overGrpc(ViewService, url).status({}))).toBe('Unauthenticated');
  const authorization = `Bearer ${token}`;
  expect((await post(url, { authorization, host: 'wallet.example' })).status).toBe(200);
  expect((await post(url, { authorization, origin: 'https://site.example' })).status).toBe(403);
});

test('waitForPayment tells too little, too much, two parts and another asset apart, and waits through a restart', async () => {
  const { devnet, view, order, stop, start } = await onDevnet();
  const [little, much, twice, wrong, late] = await Promise.all([100n, 100n, 100n, 100n, 100n].map(order));
  const states = [];
  const inParts = waitForPayment(view, twice, { onProgress: ({ state }) => states.push(state) });
  await Promise.all([
    faucet(devnet, little.address, 99),
    faucet(devnet, much.address, 101),
    faucet(devnet, wrong.address, 100, 'ugm'),
  ]);
  const first = await faucet(devnet, twice.address, 40);
  await expect.poll(() => states, PATIENT).toContain('underpaid');
  const second = await faucet(devnet, twice.address, 60);
  const parts = [
    { amount: 40n, height: first },
    { amount: 60n, height: second },
  ];
  expect(await inParts).toMatchObject({ state: 'paid', received: 100n, parts });

  // A new block is a moment of catching up, in which it rightly gives no verdict.
  const now = (payment, more) => expect.poll(() => waitForPayment(view, payment, { timeoutMs: 1, ...more }), PATIENT);
  await now(little).toMatchObject({ state: 'underpaid', received: 99n, hasOtherAssets: false });
  await now(much).toMatchObject({ state: 'overpaid', received: 101n, parts: [{ amount: 101n }] });
  await now(wrong).toMatchObject({ state: 'unpaid', received: 0n, hasOtherAssets: true });
  await now(twice, { afterHeight: first }).toMatchObject({ state: 'underpaid', received: 60n });
  await now({ ...late, address: FUNDED.address }, { afterHeight: 0n }).toMatchObject({ state: 'unpaid' });
  await expect(waitForPayment(view, { ...late, address: OTHER.address })).rejects.toThrow(
    "not one of the daemon's wallet",
  );
  await expect(waitForPayment(view, { ...late, address: 'penumbra1typo' })).rejects.toMatchObject({
    code: Code.InvalidArgument,
  });
  await expect(waitForPayment(view, late, { signal: AbortSignal.timeout(50) })).rejects.toThrow('aborted');

  const waiting = waitForPayment(view, late);
  await stop();
  await expect(waitForPayment(view, late, { timeoutMs: 1 })).rejects.toThrow(/fetch failed|ECONNREFUSED/);
  await faucet(devnet, late.address, 100);
  await start();
  expect(await waiting).toMatchObject({ state: 'paid' });
});

test('waitForPayment never counts what the node cannot prove', async () => {
  const { devnet, view, order } = await onDevnet();
  const payment = await order(100n);
  devnet.lie('proof');
  await faucet(devnet, payment.address, 100);
  const seen = [];
  const waiting = waitForPayment(view, payment, { onProgress: status => seen.push(status) });
  await expect.poll(() => seen.at(-1), PATIENT).toMatchObject({ state: 'unpaid', unverified: 100n });
  // The false proof has been found, and the block undone.
  const count = seen.length;
  await expect.poll(() => seen.length, PATIENT).toBeGreaterThan(count);
  expect(seen.filter(({ received }) => received > 0n)).toEqual([]);
  devnet.lie();
  expect(await waiting).toMatchObject({ state: 'paid' });

  const silent = createClient(
    ViewService,
    createRouterTransport(router => router.service(ViewService, { status: () => ({}) })),
  );
  await expect(waitForPayment(silent, payment)).rejects.toThrow('does not say which blocks it has verified');
});

test("the manual's shop delivers once it is paid", async () => {
  const { devnet, url } = await onDevnet();
  expect(shopExample().trimEnd().split('\n').length).toBeLessThanOrEqual(20);
  // In the checkout, where its imports are found.
  const cache = join(import.meta.dirname, '../../../test-results');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'shop-'));
  const port = await findFreePort();
  writeFileSync(join(folder, 'shop.mjs'), shopExample());
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ extends: '../../tsconfig.json', include: ['.'], compilerOptions: { allowJs: true } }),
  );
  const shop = spawn(process.execPath, ['--import', 'tsx', 'shop.mjs'], {
    cwd: folder,
    env: { ...process.env, DAEMON_URL: url, PORT: port },
  });
  onTestFinished(() => {
    shop.kill();
    rmSync(folder, { recursive: true, force: true });
  });
  let printed = '';
  let offer = '';
  for (const stream of [shop.stdout, shop.stderr]) stream.on('data', chunk => (printed += chunk));

  await expect
    .poll(
      async () =>
        (offer = await fetch(`http://127.0.0.1:${port}`).then(
          reply => reply.text(),
          () => printed,
        )),
      PATIENT,
    )
    .toContain('Pay 7.5 UM');
  const address = offer.split(' ').at(-1);
  await faucet(devnet, address, 7_500_000);
  await expect.poll(() => printed, PATIENT).toContain(`Deliver ${address} paid 7500000n`);
});
