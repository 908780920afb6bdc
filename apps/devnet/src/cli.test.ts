import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { TEST_ACCOUNTS } from './accounts.ts';

function launch(...args) {
  const child = spawn(process.execPath, [
    '--import',
    'tsx',
    fileURLToPath(new URL('cli.ts', import.meta.url)),
    ...args,
  ]);
  onTestFinished(() => void child.kill());
  return child;
}

async function run(...args) {
  const child = launch(...args);
  const [out, error, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  return { out, error, code };
}

async function fileOf(content) {
  const folder = await mkdtemp(join(tmpdir(), 'gloam-devnet-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'genesis.json'), content);
  return join(folder, 'genesis.json');
}

describe('the command', () => {
  it('runs an edited genesis, prints its URL and the test wallets, and audits it', async () => {
    const genesis = await fileOf((await run('genesis')).out.replace('gloam-devnet-1', 'edited-1'));
    let printed = '';
    launch('--port', '0', '--genesis', genesis).stdout.on('data', chunk => (printed += chunk));
    await vi.waitUntil(() => printed.includes('/faucet'), 60_000);
    expect(printed).toContain(TEST_ACCOUNTS[0].phrase);
    const [, url] = /edited-1 is at (\S+)/.exec(printed);
    expect(await run('audit', url)).toMatchObject({ code: 0, out: expect.stringMatching(/^Blocks 0 to \d+ pass/) });
  });

  it('names a genesis file that is not JSON, with no stack trace', async () => {
    const file = await fileOf('{');
    const { code, error } = await run('--genesis', file);
    expect([code, error.trim().split('\n')]).toEqual([
      1,
      [expect.stringContaining(`Cannot read the genesis in ${file}`)],
    ]);
  });
});
