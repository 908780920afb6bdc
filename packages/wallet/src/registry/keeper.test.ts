import { once } from 'node:events';
import { createServer } from 'node:http';
import { BUNDLED_REGISTRY } from '@gloam/protocol/registry';
import { expect, it, onTestFinished } from 'vitest';
import { publishedAsset, publishedChannel, signedRegistry } from '../../../../test-support/signed-registry.ts';
import { TEST_PUBLIC_KEY } from '../../../../test-support/signed-registry.ts';
import { createRegistryKeeper } from './keeper.ts';

const FOO = publishedAsset('transfer/channel-77/ufoo', 'FOO', 6);
const FOO_ID = Buffer.from(FOO.penumbraAssetId.inner, 'base64').toString('hex');

function setUp({ url = 'http://127.0.0.1:1/', stored, write } = {}) {
  const disk = { stored, now: Date.parse('2027-02-03') };
  const open = () =>
    createRegistryKeeper({
      read: async () => disk.stored,
      write: write ?? (async value => void (disk.stored = JSON.parse(JSON.stringify(value)))),
      source: { url, publicKey: TEST_PUBLIC_KEY },
      now: () => disk.now,
    });
  return { disk, keeper: open(), afterRestart: () => open().of('penumbra-1') };
}

async function serve(answer) {
  const paths = [];
  const server = createServer(({ url }, response) => {
    paths.push(url);
    answer(url, response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { paths, url: `http://127.0.0.1:${server.address().port}/` };
}

it('takes a newer registry, keeps every name that it leaves out, and refuses an older one after it', async () => {
  const { keeper, afterRestart } = setUp();
  expect(await keeper.of('gloam-devnet-1')).toBeUndefined();
  await expect(keeper.updateFrom(signedRegistry({ version: '13.3.9' }), [])).rejects.toThrow('older than the 13.4.0');

  const files = signedRegistry({ version: '13.10.0', assets: [FOO] });
  expect([await keeper.updateFrom(files, []), await keeper.updateFrom(files, [])]).toEqual(['updated', 'current']);
  const { date, assets, channels } = await afterRestart();
  expect([date, assets.at(-1).symbol, channels]).toEqual(['2027-02-03', 'FOO', BUNDLED_REGISTRY.channels]);
  expect(assets.slice(0, -1)).toEqual(BUNDLED_REGISTRY.assets);
  await expect(keeper.updateFrom(signedRegistry({ version: '13.9.0' }), [])).rejects.toThrow('older than the 13.10.0');
});

it.each([
  [{ assets: [publishedAsset('transfer/channel-2/uusdc', 'USDC.n', 8)] }, 'USDC.n would have 8 decimals instead of 6.'],
  [{ assets: [FOO] }, 'MINE would have 6 decimals instead of 2.'],
  [{ channels: [publishedChannel('channel-2', 'evil-1', 'noble')] }, 'channel-2 would lead to evil-1'],
  [{ channels: [publishedChannel('channel-2', 'noble-1', 'evil')] }, 'evil1… addresses'],
])('holds %j back until the user consents', async (contents, risk) => {
  const labels = [{ id: FOO_ID, name: { symbol: 'MINE', decimals: 2 }, isHidden: false }];
  const { keeper, afterRestart } = setUp();
  for (const accepts of [false, true]) {
    expect(await keeper.updateFrom(signedRegistry(contents), labels)).toBe('needs-consent');
    expect(await afterRestart()).toBe(BUNDLED_REGISTRY);
    expect(await keeper.pending(labels)).toEqual({ version: '99.0.0', risks: [expect.stringContaining(risk)] });
    await expect(keeper.decide('98.0.0', true, labels)).rejects.toThrow('Another update');
    await keeper.decide('99.0.0', accepts, labels);
    expect((await afterRestart()).version).toBe(accepts ? '99.0.0' : BUNDLED_REGISTRY.version);
    expect(await keeper.pending(labels)).toBeUndefined();
  }
});

it('needs no consent to close a channel or to add one', async () => {
  const { keeper } = setUp();
  const channels = [
    publishedChannel('channel-2', 'noble-1', 'noble', { status: 'expired' }),
    publishedChannel('channel-30', 'owl-1', 'owl'),
  ];
  expect(await keeper.updateFrom(signedRegistry({ channels }), [])).toBe('updated');
  const active = (await keeper.of('penumbra-1')).channels.flatMap(({ id, isActive }) => (isActive ? id : []));
  expect([active.includes('channel-2'), active.includes('channel-30')]).toEqual([false, true]);
});

it('downloads at most once a day by itself', async () => {
  const [registry, signature] = signedRegistry({ assets: [FOO] });
  const { url, paths } = await serve((path, response) => response.end(path.endsWith('.sig') ? signature : registry));
  const { keeper, disk, afterRestart } = setUp({ url });
  for (const hours of [0, 23, 1]) {
    disk.now += hours * 3_600_000;
    await keeper.downloadIfDue([]);
  }
  const both = ['/registry/chains/penumbra-1.json', '/signed/penumbra-1.json.sig'];
  expect(paths.toSorted()).toEqual([...both, ...both].sort());
  expect((await afterRestart()).version).toBe('99.0.0');
});

it.each([
  [response => response.writeHead(503).end(), 'answered with HTTP 503'],
  [response => response.writeHead(302, { location: '/elsewhere' }).end(), 'redirects elsewhere'],
  [response => response.destroy(), 'cannot be reached'],
  [response => response.end(Buffer.alloc(9 * 2 ** 20)), 'at most 8 MiB'],
])('names a download that fails, and changes nothing: %#', async (answer, reason) => {
  const { url, paths } = await serve((_, response) => answer(response));
  const { keeper, afterRestart } = setUp({ url });
  await expect(keeper.download([])).rejects.toThrow(reason);
  expect(paths).not.toContain('/elsewhere');
  expect(await afterRestart()).toBe(BUNDLED_REGISTRY);
});

it('falls back to the bundled one when the stored one is damaged or older, or cannot be stored', async () => {
  for (const current of [{ version: '99.0.0' }, { ...BUNDLED_REGISTRY, version: '13.0.0', source: 'signed' }]) {
    expect(await setUp({ stored: { current } }).afterRestart()).toBe(BUNDLED_REGISTRY);
  }
  const { keeper } = setUp({ write: () => Promise.reject(new Error('quota')) });
  await expect(keeper.updateFrom(signedRegistry({}), [])).rejects.toThrow('refused to store');
  expect(await keeper.of('penumbra-1')).toBe(BUNDLED_REGISTRY);
});
