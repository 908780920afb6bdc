// Runs the real command, as a process of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { formatViewingKey } from '@gloam/protocol';

const ROOT = join(import.meta.dirname, '../../../..');

export const keyOf = async phrase => formatViewingKey((await fullViewingKeyOf(phrase)).inner);

/** Resolves once it listens, with its `url`, or once it has exited, with its `code`. */
export async function runDaemon(args, variables = {}) {
  const command = ['--import', 'tsx', 'apps/cli/src/cli.ts', 'daemon', '--listen', '0', ...args];
  const child = spawn(process.execPath, command, { cwd: ROOT, env: { ...process.env, ...variables } });
  const closed = once(child, 'close').then(([code]) => (daemon.code = code));
  const daemon = {
    output: '',
    kill: (signal = 'SIGTERM') => {
      child.kill(signal);
      return closed;
    },
  };
  const listening = new Promise(resolve => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on(
        'data',
        chunk => (daemon.url = /Listening on (\S+)\n/.exec((daemon.output += chunk))?.[1]) && resolve(),
      );
    }
  });
  await Promise.race([listening, closed]);
  return daemon;
}
