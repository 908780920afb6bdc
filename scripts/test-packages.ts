// `npm run test:packages`: installs the packages outside the checkout, and uses them as docs/dapps.md says to.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import about from '../package.json' with { type: 'json' };
import { writeExamples } from './examples.ts';
import { zipFolder } from './zip.ts';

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

async function checkCommand(folder: string): Promise<void> {
  const bin = join(folder, 'node_modules/.bin/gloam');
  assert.equal(run(folder, bin, '--version'), about.version);
  assert.match(run(folder, bin, '--help'), /start.*devnet.*path/s);
  assert.match(readFileSync(join(run(folder, bin, 'path'), 'manifest.json'), 'utf8'), /"name": "Gloam"/);

  const devnet = spawn(bin, ['devnet', '--port', '0'], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    let printed = '';
    for await (const chunk of devnet.stdout.iterator({ destroyOnReturn: false })) {
      if ((printed += String(chunk)).includes('/faucet')) break;
    }
    const [url, address] = [/http:\S+/, /penumbra1\w+/].map(pattern => pattern.exec(printed)?.[0]);
    const paid = await fetch(`${url}/faucet`, { method: 'POST', body: JSON.stringify({ address }) });
    assert.equal(paid.status, 200, await paid.text());
  } finally {
    if (devnet.kill()) await once(devnet, 'exit');
  }

  assert.match(run(folder, bin, 'start', '--headless'), /Transaction id: [\da-f]{64}.*second wallet received/s);
  assert.ok(existsSync(join(folder, 'screenshots/1-wallet.png')));
}

const [client, wallet] = [pack('packages/client'), pack('.')];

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

await test('the zip is the same from the checkout as from the build that npm made elsewhere', () => {
  assert.equal(run(checkout, 'git', 'status', '--porcelain', '-uno'), '', 'npm built the last commit: commit first.');
  const elsewhere = zipFolder(join(outside, 'git/node_modules/gloam/dist'));
  const line = `${createHash('sha256').update(elsewhere).digest('hex')}  gloam-${about.version}.zip`;
  assert.equal(run(checkout, 'npm', 'run', '--silent', 'package').split('\n').at(-1), line);
});
