import { spawn, type ChildProcess } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';

interface AppOptions {
  executable: string;
  cometbft: string;
  cometbftRpc: string;
  home: string;
  port: number;
  ibc: boolean | readonly OpenChannel[];
}

/** A channel's number here and on the other chain, and that chain's id. */
export interface OpenChannel {
  number: number;
  farEnd: number;
  chainId: string;
}

const channelFlags = (ibc: AppOptions['ibc']): string[] =>
  typeof ibc === 'boolean'
    ? ibc
      ? ['--ibc']
      : []
    : ibc.flatMap(each => ['--channel', `${each.number}:${each.farEnd}:${each.chainId}`]);

export interface AppProcess {
  /** Resolves once the port is ours, so that another node on that port is never mistaken for this one. */
  url: Promise<string>;
  crashed: Promise<Error>;
  errorWithLog: (message: string) => Error;
  stop: () => Promise<void>;
}

const LOG_TAIL_LINES = 25;
const LOG_LINE_LENGTH = 600;

const tailOf = (file: string): string =>
  (existsSync(file) ? readFileSync(file, 'utf8') : '')
    .split('\n')
    .filter(Boolean)
    .slice(-LOG_TAIL_LINES)
    .map(line => `  ${line.slice(0, LOG_LINE_LENGTH)}`)
    .join('\n');

const killGroup = ({ pid }: ChildProcess): void => {
  try {
    if (pid !== undefined) process.kill(-pid, 'SIGKILL');
  } catch {
    // Every process of the group has ended already.
  }
};

/**
 * Runs the application, which runs CometBFT, and removes `home` when they end.
 *
 * They get a process group of their own, so Ctrl-C does not cut them off before they have cleaned up. What ends them
 * with this process is the pipe on the application's standard input, which nothing is ever written to.
 */
export const spawnApp = ({ executable, cometbft, cometbftRpc, home, port, ibc }: AppOptions): AppProcess => {
  // A file rather than a pipe, which would fill and stall the chain while this process is busy.
  const logFile = join(home, 'node.log');
  const log = openSync(logFile, 'a');
  const paths = ['--scratch-dir', home, '--cometbft', cometbft, '--cometbft-rpc', cometbftRpc];
  const child = spawn(executable, ['node', ...paths, '--port', String(port), ...channelFlags(ibc)], {
    detached: true,
    stdio: ['pipe', 'pipe', log],
    // A backtrace would push the cause of a failure out of the log's tail.
    env: { ...process.env, RUST_BACKTRACE: '0', RUST_LIB_BACKTRACE: '0', NO_PROXY: '127.0.0.1' },
  });
  closeSync(log);

  const errorWithLog = (message: string): Error => new Error(`${message} Its log ends:\n${tailOf(logFile)}`);

  let running = true;
  let stopping = false;
  const ended = new Promise<string>(resolve => {
    child.once('error', error => {
      resolve(error.message);
    });
    child.once('exit', (code, signal) => {
      resolve(signal ?? `exit code ${String(code)}`);
    });
  }).then(async how => {
    running = false;
    killGroup(child);
    const crash = stopping ? undefined : errorWithLog(`The real node ended (${how}).`);
    await rm(home, { recursive: true, force: true, maxRetries: 5 });
    return crash;
  });

  return {
    url: new Promise(resolve => {
      child.stdout?.setEncoding('utf8').once('data', (line: string) => {
        resolve(line.trim());
      });
    }),
    crashed: ended.then(crash => crash ?? new Promise<never>(() => undefined)),
    errorWithLog,
    stop: async () => {
      stopping = true;
      // The chain is about to be deleted, so there is nothing to shut down gently.
      if (running) killGroup(child);
      await ended;
    },
  };
};
