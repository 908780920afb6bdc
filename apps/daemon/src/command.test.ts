import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { parseAddress, parseTypedViewingKey } from '@gloam/protocol';
import { all } from '@gloam/services/test-support/services';
import { CompactBlockRangeRequest } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { expect, onTestFinished, test } from 'vitest';
import { startNodeGateway } from '../../../test-support/node-gateway.ts';
import { keyOf, runDaemon } from './test-support/command.ts';
import { faucet, newFolder, PATIENT, untilHealthy, viewAt } from './test-support/on-devnet.ts';

const [FUNDED, OTHER] = TEST_ACCOUNTS;

test('it survives kill -9 with no rescan, keeps nothing readable, and opens for no other key or daemon', async () => {
  const devnet = await startDevnet({ blockTimeMs: 200 });
  const gateway = await startNodeGateway(devnet.url);
  onTestFinished(() => {
    gateway.stop();
    return devnet.stop();
  });
  const folder = newFolder();
  const keyFile = join(newFolder(), 'key.txt');
  const key = await keyOf(FUNDED.phrase);
  // As Notepad saves it.
  writeFileSync(keyFile, Buffer.from(`\ufeff${key}\r\n`, 'utf16le'));
  async function start(variables) {
    const daemon = await runDaemon(
      ['--data', folder, '--node', gateway.url, ...(variables ? [] : ['--key-file', keyFile])],
      variables,
    );
    onTestFinished(() => daemon.kill());
    return daemon;
  }
  const balancesAt = async ({ url }) =>
    (await all(viewAt(url).balances({}))).map(each => each.balanceView.valueView.value.amount.lo);

  const first = await start();
  await untilHealthy(first.url);
  expect(first.output).toMatch(/Synced to block \d+/);
  expect(await start()).toMatchObject({ code: 1, output: expect.stringContaining('another daemon is using it') });
  const before = await balancesAt(first);
  const { fullSyncHeight } = await viewAt(first.url).status({});
  await first.kill('SIGKILL');

  const stored = Buffer.concat(readdirSync(folder).map(name => readFileSync(join(folder, name))));
  expect(stored.length).toBeGreaterThan(5000);
  const secrets = [parseTypedViewingKey(key).inner, parseAddress(FUNDED.address).inner].map(bytes =>
    Buffer.from(bytes),
  );
  for (const secret of [key, gateway.url, 'upenumbra', ...secrets, ...secrets.map(bytes => bytes.toString('base64'))]) {
    expect(stored.includes(secret)).toBe(false);
  }
  expect(await start({ GLOAM_VIEWING_KEY: await keyOf(OTHER.phrase) })).toMatchObject({
    code: 1,
    output: expect.stringContaining('holds the data of another viewing key'),
  });

  await faucet(devnet, FUNDED.address, 5);
  gateway.log.length = 0;
  const second = await start({ GLOAM_VIEWING_KEY: key });
  await expect.poll(() => balancesAt(second), PATIENT).toEqual(before.with(0, before[0] + 5n));
  const starts = gateway.log
    .filter(({ name }) => name === 'CompactBlockRange')
    .map(({ bytes }) => CompactBlockRangeRequest.fromBinary(bytes).startHeight);
  expect(starts[0]).toBeGreaterThan(fullSyncHeight);
  expect(await second.kill()).toBe(0);

  // With its node down it starts, says so, and still knows the balances.
  gateway.stop();
  const third = await start();
  await expect
    .poll(async () => (await fetch(`${third.url}/health`)).json(), PATIENT)
    .toMatchObject({ isHealthy: false, state: 'node_unreachable' });
  expect(await balancesAt(third)).toHaveLength(before.length);
});

test('it names what is wrong with its settings, and never repeats a secret', async () => {
  const key = await keyOf(FUNDED.phrase);
  const node = ['--node', 'not a url'];
  const used = newFolder();
  writeFileSync(join(used, 'notes.txt'), '');
  for (const [args, variables, message] of [
    [node, {}, 'needs a viewing key'],
    [[...node, '--key-file', key], {}, 'Put the viewing key in a file'],
    [node, { GLOAM_VIEWING_KEY: FUNDED.phrase }, 'This is a recovery phrase, not a full viewing key'],
    [[...node, '--listen', '0.0.0.0:0'], { GLOAM_VIEWING_KEY: key }, 'needs a token'],
    [node, { GLOAM_VIEWING_KEY: key, GLOAM_TOKEN: 'short' }, 'at least 16'],
    [[...node, '--data', used], { GLOAM_VIEWING_KEY: key }, 'it holds "notes.txt"'],
    [node, { GLOAM_VIEWING_KEY: key }, 'That is not a URL'],
  ]) {
    const { code, output } = await runDaemon(['--data', newFolder(), ...args], variables);
    expect([code, output]).toEqual([1, expect.stringContaining(message)]);
    for (const secret of [key, FUNDED.phrase]) expect(output).not.toContain(secret.slice(25, 45));
  }
  expect(await runDaemon(['--help'])).toMatchObject({
    code: 0,
    output: expect.stringMatching(/--key-file.*\/health/s),
  });
});
