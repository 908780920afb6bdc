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

/** An IBC channel: its number on Penumbra and on the counterparty (`farEnd`), and the counterparty's chain id. */
export interface OpenChannel {
  number: number;
  farEnd: number;
  chainId: string;
}

function channelFlags(ibc: AppOptions['ibc']): string[] {
  if (typeof ibc === 'boolean') return ibc ? ['--ibc'] : [];
  return ibc.flatMap(each => ['--channel', `${each.number}:${each.farEnd}:${each.chainId}`]);
}

export interface AppProcess {
  /** Resolves once the application has bound its port, so that another node on that port is never mistaken for it. */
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
 * They get their own process group, so Ctrl-C does not kill them before they have cleaned up. They still exit with this
 * process, because that closes the pipe on the application's standard input. Nothing is ever written to the pipe.
 */
export const spawnApp = ({ executable, cometbft, cometbftRpc, home, port, ibc }: AppOptions): AppProcess => {
  // Log to a file. A pipe would fill up, and stall the chain, while this process is busy.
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
  }).then(async reason => {
    running = false;
    killGroup(child);
    const crash = stopping ? undefined : errorWithLog(`The real node ended (${reason}).`);
    await rm(home, { recursive: true, force: true, maxRetries: 5 });
    return crash;
  });

  return {
    url: new Promise(resolve => {
      child.stdout?.setEncoding('utf8').once('data', (line: string) => {
        resolve(line.trim());
      });
    }),
    // After a requested stop, this never settles.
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
