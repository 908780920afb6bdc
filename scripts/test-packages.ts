// `npm run test:packages`: installs the packages outside the checkout, and uses them as docs/dapps.md says to.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { formatViewingKey } from '@gloam/protocol';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import about from '../package.json' with { type: 'json' };
import { writeExamples } from './examples.ts';
import { filesIn, zipOf } from './zip.ts';

const UM = { amount: { lo: '1000000' }, assetId: { altBaseDenom: 'upenumbra' } };
const checkout = resolve(import.meta.dirname, '..');
const outside = mkdtempSync(join(tmpdir(), 'gloam-packages-'));
process.on('exit', () => rmSync(outside, { recursive: true, force: true }));

// Nothing of the checkout may be found through what `npm run` put in the environment.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|INIT_CWD$)/.test(name)));
env.PATH = env.PATH?.split(':')
  .filter(path => !path.startsWith(checkout))
  .join(':');

function run(cwd: string, command: string, ...args: string[]): string {
  try {
    return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
  } catch (cause) {
    throw new Error(`${command} ${args.join(' ')} failed:\n${(cause as { stdout?: string }).stdout}`, { cause });
  }
}

const pack = (folder: string) =>
  join(outside, run(join(checkout, folder), 'npm', 'pack', '--silent', '--pack-destination', outside));

function installAlone(name: string, source: string): string {
  const folder = join(outside, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  run(folder, 'npm', 'install', source);
  return folder;
}

async function untilPrinted({ stdout }: { stdout: Readable }, text: string): Promise<string> {
  let printed = '';
  for await (const chunk of stdout.iterator({ destroyOnReturn: false })) {
    if ((printed += String(chunk)).includes(text)) return printed;
  }
  throw new Error(`It ended before it printed "${text}":\n${printed}`);
}

async function checkDaemon(bin: string, cwd: string, nodeUrl: string): Promise<void> {
  const GLOAM_VIEWING_KEY = formatViewingKey((await fullViewingKeyOf(TEST_ACCOUNTS[0].phrase)).inner);
  const args = ['daemon', '--node', nodeUrl, '--listen', '0'];
  const daemon = spawn(bin, args, { cwd, env: { ...env, GLOAM_VIEWING_KEY }, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const url = /http:\S+/.exec(await untilPrinted(daemon, 'The validators signed'))?.[0];
    const request = { method: 'POST', headers: { 'content-type': 'application/json' } };
    const body = JSON.stringify({ outputs: [{ address: { altBech32m: TEST_ACCOUNTS[1].address }, value: UM }] });
    const planned = await fetch(`${url}/penumbra.view.v1.ViewService/TransactionPlanner`, { ...request, body });
    assert.match(await planned.text(), /"spend"/);
  } finally {
    if (daemon.kill()) await once(daemon, 'exit');
  }
}

async function checkCommand(folder: string): Promise<void> {
  const bin = join(folder, 'node_modules/.bin/gloam');
  assert.equal(run(folder, bin, '--version'), about.version);
  assert.match(run(folder, bin, '--help'), /start.*devnet.*daemon.*path/s);
  assert.match(readFileSync(join(run(folder, bin, 'path'), 'manifest.json'), 'utf8'), /"name": "Gloam"/);

  const devnet = spawn(bin, ['devnet', '--port', '0'], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const printed = await untilPrinted(devnet, '/faucet');
    const [url, address] = [/http:\S+/, /penumbra1\w+/].map(pattern => pattern.exec(printed)?.[0]);
    const paid = await fetch(`${url}/faucet`, { method: 'POST', body: JSON.stringify({ address }) });
    assert.equal(paid.status, 200, await paid.text());
    await checkDaemon(bin, folder, url!);
  } finally {
    if (devnet.kill()) await once(devnet, 'exit');
  }

  assert.match(run(folder, bin, 'start', '--headless'), /Transaction id: [\da-f]{64}.*second wallet received/s);
  assert.ok(existsSync(join(folder, 'screenshots/1-wallet.png')));
}

const client = pack('packages/client');
const wallet = pack('.');

await test('the client, in a new Vite app, type-checks, loads on a server, and pays under the fixture', () => {
  const app = join(outside, 'dapp');
  run(outside, 'npm', 'create', '--yes', 'vite@9', 'dapp', '--', '--template', 'react-ts', '--no-interactive');
  run(app, 'npm', 'install', client);
  run(app, 'npm', 'install', '--save-dev', wallet);
  const overrides = ['react', 'react-dom'].map(name => `overrides.@connectrpc/connect-query.${name}=$${name}`);
  run(app, 'npm', 'pkg', 'set', ...overrides);
  run(app, 'npm', 'install', '@connectrpc/connect-query@1', '@tanstack/react-query');
  const tests = writeExamples(app).filter(name => !name.startsWith('src/'));
  run(app, 'npm', 'run', 'build');
  run(app, 'npx', 'tsc', '--ignoreConfig', '--noEmit', '--strict', '--skipLibCheck', '--module', 'preserve', ...tests);
  const imports = ['', '/react', '/getters'].map(path => `import '@gloam/client${path}';`).join('');
  run(app, process.execPath, '--input-type=module', '--eval', imports);
  assert.match(run(app, 'npx', 'playwright', 'test'), /1 passed/);
});

await test('the command works when installed from its tarball', () => checkCommand(installAlone('tarball', wallet)));

await test('the command works when installed from a git URL', () =>
  checkCommand(installAlone('git', `git+${pathToFileURL(checkout).href}`)));

await test('the zips are the same from the checkout as from builds that were made elsewhere', () => {
  assert.equal(run(checkout, 'git', 'status', '--porcelain', '-uno'), '', 'npm built the last commit: commit first.');
  const clone = join(outside, 'clone');
  run(outside, 'git', 'clone', '--quiet', checkout, clone);
  const [here, there] = [checkout, clone].map(folder =>
    run(folder, 'npm', 'run', '--silent', 'package').split('\n').slice(-3),
  );
  assert.deepEqual(here, there);
  const fromGit = zipOf(filesIn(join(outside, 'git/node_modules/gloam/dist')));
  assert.equal(here!.at(-1), `${createHash('sha256').update(fromGit).digest('hex')}  gloam-${about.version}.zip`);
});
