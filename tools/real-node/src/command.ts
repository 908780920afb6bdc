import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';

/** What a quick command prints, or `undefined` if it is missing or fails. */
export const outputOf = (command: string, args: string[]): string | undefined => {
  const { status, stdout } = spawnSync(command, args, { encoding: 'utf8' });
  return status === 0 ? stdout : undefined;
};

/** Runs a long command with its progress on standard error, which leaves standard output to the caller. */
export const run = async (command: string, args: string[], env: NodeJS.ProcessEnv = {}): Promise<void> => {
  const child = spawn(command, args, { env: { ...process.env, ...env }, stdio: ['ignore', 2, 2] });
  await once(child, 'exit');
  if (child.exitCode !== 0) {
    throw new Error(`\`${[command, ...args].join(' ')}\` failed. Its output above says why.`);
  }
};
