// Independent clients, built from Penumbra's published crates. Their commands are in `../clients/src/bin`.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { CRATE_DIR, locateCache } from './cache.ts';
import { run } from './command.ts';
import { systemLibraryEnv } from './debian.ts';

interface Client {
  send(line: string): void;
  /** Reads the next line of the client's standard output. */
  next(): Promise<string>;
}

/** The first build takes about a quarter of an hour. */
export const buildClients = (): Promise<void> =>
  run('cargo', ['build', '--release', '--locked', '--manifest-path', join(CRATE_DIR, '../clients/Cargo.toml')], {
    ...systemLibraryEnv(),
    CARGO_TARGET_DIR: locateCache().targetDir,
  });

export function startClient(name: 'threshold-member' | 'view-client', ...command: string[]): Client {
  const child = spawn(join(locateCache().targetDir, 'release', name), command, { stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    send: line => void child.stdin.write(`${line.trim()}\n`),
    async next() {
      const line = await lines.next();
      if (line.done) throw new Error(`${name} stopped before it had answered.`);
      return line.value;
    },
  };
}
